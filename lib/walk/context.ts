import path from 'node:path';
import { stampOf } from '../cache/version';
import { listOf, remember } from '../collections';
import type { Policy } from '../policy';
import type { Subject } from '../describe/record';
import type { DepstreamError } from '../errors';
import { parentOf } from '../files/tree';
import { limitsFrom, type Limits } from '../limits';
import { isInstalled, nodeModulesOn } from '../paths';
import { Project, searchPaths } from '../resolve/project';
import { Resolver } from '../resolve/resolver';
import { transformList } from '../transform/choose';
import type { TransformSpec } from '../transform/types';
import type { Extensions } from './extensions';
import type { Module } from './module';
import type { Parent, WalkOptions } from './options';
import { Pace, Slots } from './pace';
import { policyOf } from './policy';
import { Supervisor } from './supervisor';

/** Where a walk reports to: the public stream, or a command. */
export interface WalkHost {
  emit(event: string, ...values: unknown[]): unknown;
  /** Ends the walk with an error from outside its own flow. */
  abort(error: DepstreamError): void;
}

export function topParent(options: WalkOptions): Parent {
  const basedir = options.basedir || process.cwd();
  const file = path.join(basedir, '__fake.js');
  return { id: file, filename: file, paths: searchPaths(options), basedir };
}

/** The state that the stages of one walk share. */
export class WalkContext {
  readonly limits: Limits;
  readonly policy: Policy;
  readonly postTransforms: TransformSpec[];
  readonly project: Project;
  readonly resolver: Resolver;
  readonly supervisor: Supervisor;
  readonly pace = new Pace();
  readonly transformSlots: Slots;
  readonly resolveSlots: Slots;
  private readonly noParse: Set<string>;
  private knownStamp?: string;
  /** The node_modules folders that an entry or the base folder lies in. */
  private readonly homeRoots = new Set<string>();
  private readonly innermostRoots = new Map<string, string>();

  constructor(
    readonly options: WalkOptions,
    readonly host: WalkHost,
    readonly extensions: Extensions,
  ) {
    this.limits = limitsFrom(options);
    this.policy = policyOf(options, extensions);
    this.postTransforms = transformList(options.postTransform);
    this.project = extensions.project ?? new Project(options);
    this.resolver = new Resolver(this.project, { goal: this.policy.goal, prefersSources: extensions.prefersSources });
    extensions.useResolver?.(this.resolver);
    this.supervisor = new Supervisor(this.limits.timeout, (error) => host.abort(error));
    this.transformSlots = new Slots(this.limits.concurrency);
    this.resolveSlots = new Slots(this.limits.concurrency);
    const unparsed = listOf(options.noParse).filter((file) => typeof file === 'string');
    const absolute = unparsed.map((file) => path.resolve(this.project.basedir, file));
    this.noParse = new Set([...absolute, ...absolute.map((file) => this.project.tree.realPath(file))]);
    this.addHome(this.project.basedir);
  }

  /** Records that were made under another stamp are of no use to this walk. */
  get stamp(): string {
    return (this.knownStamp ??= stampOf(this.policy, this.options.cacheKey));
  }

  subjectOf({ file, input, leaf = false, inherited }: Module): Subject {
    const { options, noParse } = this;
    return {
      file,
      own: this.isTopLevel(file),
      unparsed: options.noParse === true || Boolean(input?.noparse) || leaf || (noParse.size > 0 && noParse.has(file)),
      leaf,
      loadedByAmd: inherited?.amd !== undefined,
    };
  }

  addHome(dir: string): void {
    for (const root of nodeModulesOn(dir)) this.homeRoots.add(root);
  }

  /** Whether no node_modules folder lies between a file and some entry, or the base folder. */
  isTopLevel(file: string): boolean {
    if (this.homeRoots.size === 0) return !isInstalled(file);
    if (!isInstalled(file)) return true;
    return this.homeRoots.has(remember(this.innermostRoots, parentOf(file), (dir) => nodeModulesOn(dir).at(-1) ?? ''));
  }
}
