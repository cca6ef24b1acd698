import path from 'node:path';
import { listOf, remember } from '../collections';
import type { DepstreamError } from '../errors';
import { parentOf } from '../files/tree';
import { limitsFrom, type Limits } from '../limits';
import { definitionsFrom, type Definitions } from '../lower/define';
import { isInstalled, nodeModulesOn } from '../paths';
import { Project, searchPaths } from '../resolve/project';
import { Resolver } from '../resolve/resolver';
import { transformList } from '../transform/choose';
import type { TransformSpec } from '../transform/types';
import type { Edge, EdgeKind } from '../types';
import type { Extensions } from './extensions';
import { followedKinds, type Parent, type WalkOptions } from './options';
import { Pace, Slots } from './pace';
import { Supervisor } from './supervisor';

/** Where a walk reports to: the public stream, or a command. */
export interface WalkHost {
  emit(event: string, ...values: unknown[]): unknown;
  /** Ends the walk with an error from outside its own flow. */
  abort(error: DepstreamError): void;
}

const THOROUGH_KINDS: EdgeKind[] = ['glob', 'worker', 'type', 'resolve', 'style', 'markup'];

export function topParent(options: WalkOptions): Parent {
  const basedir = options.basedir || process.cwd();
  const file = path.join(basedir, '__fake.js');
  return { id: file, filename: file, paths: searchPaths(options), basedir };
}

/** The state that the stages of one walk share. */
export class WalkContext {
  readonly limits: Limits;
  readonly follow: Set<EdgeKind>;
  /** Whether the walk has to see more than module-deps does, and to say what it cannot see. */
  readonly thorough: boolean;
  readonly definitions: Definitions;
  readonly postTransforms: TransformSpec[];
  readonly project: Project;
  readonly resolver: Resolver;
  readonly supervisor: Supervisor;
  readonly pace = new Pace();
  readonly transformSlots: Slots;
  readonly resolveSlots: Slots;
  readonly noParse: Set<string>;
  /** Files are sent there, so loading ahead pays. */
  usesThreadPool: boolean;
  /** The node_modules folders that an entry or the base folder lies in. */
  private readonly homeRoots = new Set<string>();
  private readonly innermostRoots = new Map<string, string>();

  constructor(
    readonly options: WalkOptions,
    readonly host: WalkHost,
    readonly extensions: Extensions,
  ) {
    this.limits = limitsFrom(options);
    this.usesThreadPool = Boolean(options.commonjs);
    this.follow = followedKinds(options);
    this.thorough = Boolean(options.commonjs) || THOROUGH_KINDS.some((kind) => this.follow.has(kind));
    this.definitions = definitionsFrom(options.define);
    this.postTransforms = transformList(options.postTransform);
    this.project = new Project(options);
    this.resolver = new Resolver(this.project, {
      bundles: options.commonjs,
      surveys: this.thorough && !options.commonjs,
      prefersSources: extensions.prefersSources,
    });
    extensions.useResolver?.(this.resolver);
    this.supervisor = new Supervisor(this.limits.timeout, (error) => host.abort(error));
    this.transformSlots = new Slots(this.limits.concurrency);
    this.resolveSlots = new Slots(this.limits.concurrency);
    const unparsed = listOf(options.noParse).filter((file) => typeof file === 'string');
    const absolute = unparsed.map((file) => path.resolve(this.project.basedir, file));
    this.noParse = new Set([...absolute, ...absolute.map((file) => this.project.tree.realPath(file))]);
    this.addHome(this.project.basedir);
  }

  /** Whether an edge of a file is walked. */
  follows({ kind, unusual, via }: Edge, file: string): boolean {
    if (!this.follow.has(kind) || (unusual && !this.thorough)) return false;
    // By default a bundle takes only the globs by which the user's own files load modules.
    const chosen = this.options.all || this.options.follow !== undefined;
    return kind !== 'glob' || Boolean(chosen) || (via !== 'url' && this.isTopLevel(file));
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
