import { isBuiltin } from 'node:module';
import path from 'node:path';
import { getOwn, listOf } from '../collections';
import { edgesToFollow } from '../describe/edges';
import { adopt, codeOf, failure, type DepstreamError } from '../errors';
import { parentOf } from '../files/tree';
import { languageNamed, languageOf } from '../languages/table';
import { emptyModule } from '../libraries';
import { isInstalled, relativeSlashed } from '../paths';
import { unplacedEdge } from '../policy';
import type { Found, Origin, Skipped } from '../resolve/types';
import type { Edge, Package } from '../types';
import { AmdNames } from './amd-names';
import type { WalkContext } from './context';
import { importMapOf } from './inheritance';
import type { Loaded, Module } from './module';
import type { Parent, ResolveCallback, ResolveHook } from './options';
import { callSyncHook } from './supervisor';

/** An error here means "not found"; it is thrown only if the specifier turns out to be needed. */
export type Outcome = Found | Skipped | 'filtered' | DepstreamError;

export interface Link {
  edge: Edge;
  outcome: Outcome;
  /** The source does not spell this edge out. */
  implied?: boolean;
}

export function targetOf(outcome: Outcome): Found | undefined {
  return typeof outcome === 'string' || outcome instanceof Error ? undefined : outcome;
}

/** Resolves edges, with our resolver or the caller's. */
export class Linker {
  private readonly amd: AmdNames;

  constructor(private readonly context: WalkContext) {
    this.amd = new AmdNames(context.project, context.limits.maxNesting);
  }

  async link(module: Module, record: Loaded): Promise<Link[]> {
    const { pace, policy, project, options } = this.context;
    const { follow } = policy;
    const origin: Origin = {
      file: module.file,
      dir: parentOf(module.file),
      pkg: project.packages.givenFor(module.file),
      importMap: importMapOf(module, record),
      sheetDirs: module.inherited?.sheetDirs,
    };
    let { edges } = record;
    if (follow.has('amd')) {
      const { name, config } = (origin.amd = this.amd.nameOf(module, record));
      const shimmed = config.shimDeps(name).map((id) => unplacedEdge(id, 'amd'));
      if (shimmed.length > 0)
        edges = edgesToFollow(policy, this.context.isTopLevel(module.file), languageNamed(record.language), [
          ...shimmed,
          ...edges,
        ]);
    }
    const outcomes: (Outcome | Promise<Outcome>)[] = [];
    let waits = false;
    for (const edge of edges) {
      if (outcomes.length % 16 === 15) while (pace.due()) await pace.turn();
      const outcome = this.outcomeOf(edge, module, record, origin);
      if (outcome instanceof Promise) {
        waits = true;
        // It may fail while this loop waits for a turn.
        outcome.catch(() => undefined);
      } else if (origin.amd) origin.amd = this.amd.after(module, record, edge, targetOf(outcome));
      outcomes.push(outcome);
    }
    // One by one, so that the first error in source order is the one reported.
    if (waits) for (const [index, outcome] of outcomes.entries()) outcomes[index] = await outcome;
    const links = edges.map((edge, index) => ({ edge, outcome: outcomes[index] as Outcome }));
    const readsDeclarations =
      follow.has('type') &&
      languageNamed(record.language).lookup?.typed &&
      !options.resolve &&
      !isInstalled(module.file);
    return readsDeclarations ? links.flatMap((link) => this.withDeclarations(link, origin)) : links;
  }

  /** For a script, TypeScript reads the declarations beside it. They get a key of their own, since the script still runs. */
  private withDeclarations(link: Link, origin: Origin): Link[] {
    const { edge, outcome } = link;
    const script = targetOf(outcome)?.file;
    const mayHave =
      outcome === 'types' || (script !== undefined && !isInstalled(script) && !languageOf(script).lookup?.typed);
    const file = mayHave && edge.kind !== 'type' ? this.context.resolver.ownDeclarations(edge.id, origin) : undefined;
    if (file === undefined) return [link];
    const declarations = { file, pkg: this.context.project.packages.of(file) };
    if (outcome === 'types') return [{ edge, outcome: declarations }];
    const id = relativeSlashed(origin.dir, file).replace(/^(?!\.\.\/)/, './');
    return [link, { edge: { id, kind: 'type', offset: edge.offset }, outcome: declarations, implied: true }];
  }

  describeParent(module: Module): Parent {
    const { file, inNodeModules } = module;
    return { id: file, filename: file, basedir: path.dirname(file), paths: this.context.project.paths, inNodeModules };
  }

  /** `parent` is only built when a hook needs it. */
  resolve(edge: Edge, origin: Origin, parent: () => Parent): Outcome | Promise<Outcome> {
    const { options, policy, resolver, resolveSlots } = this.context;
    const hook = options.resolve;
    if (hook) return resolveSlots.run(() => this.askHook(hook, edge, parent()));
    try {
      let outcome = resolver.find(edge, origin);
      // The compiler cannot tell that `export { T } from './types'` needs no module, and leaves a `require` that must work.
      if (outcome === 'types' && policy.goal === 'bundle' && edge.kind === 'import')
        outcome = { file: emptyModule(), typesOnly: true };
      const target = targetOf(outcome);
      if (target) resolver.packageOf(target);
      return outcome;
    } catch (error) {
      throw adopt(error, 'HOOK_FAILED', { file: origin.file });
    }
  }

  private outcomeOf(edge: Edge, module: Module, record: Loaded, origin: Origin): Outcome | Promise<Outcome> {
    const { options, project, extensions } = this.context;
    const { filter } = options;
    if (
      filter &&
      !callSyncHook('filter', module.file, () => filter(edge.id)) &&
      !extensions.overrulesFilter?.(edge, origin)
    )
      return 'filtered';
    const known = getOwn(record.knownDeps, edge.id);
    if (typeof known === 'string') return { file: known, pkg: project.packages.of(known) };
    // An edge from a cache has lost its rule.
    const request =
      edge.kind === 'style' && !edge.rule ? { ...edge, rule: languageNamed(record.language).sheet?.rule } : edge;
    return this.resolve(request, origin, () => this.describeParent(module));
  }

  private async askHook(hook: ResolveHook, { id, kind }: Edge, parent: Parent): Promise<Outcome> {
    const { options, project, supervisor } = this.context;
    const { packages } = project;
    const extended: Parent = {
      ...parent,
      kind,
      package: undefined,
      modules: options.modules,
      ...(options.extensions && { extensions: listOf(options.extensions) }),
      // resolve passes the package.json when it is asynchronous, and its folder when it is not.
      packageFilter: (fields, at) =>
        packages.filtered(fields, path.basename(at) === 'package.json' ? path.dirname(at) : at),
    };
    const [error, file, given, fakePath] = await supervisor.callHook<Parameters<ResolveCallback>>(
      'resolve',
      parent.filename,
      (callback) => hook(id, extended, callback),
    );
    if (error) return adopt(error, codeOf(error) ?? 'MODULE_NOT_FOUND');
    if (file === false) return 'external';
    if (!file) return failure('MODULE_NOT_FOUND', `module not found: "${id}" from file ${parent.filename}`);
    if (isBuiltin(file)) return 'builtin';
    const pkg = (given as Package | undefined)?.__dirname ? (given as Package) : packages.of(path.resolve(file));
    return { file, pkg, linkPath: fakePath };
  }
}
