// Walks a site's scripts. Gives the rows to pack, and the graph of the files, which production's rows no longer show.
import type { ChunkRow } from '../bundle/production/split';
import { FETCH, isLoadedAtOnce, requestsIn, type SiteRequest } from '../bundle/site/links';
import { cannotLower } from '../bundle/failures';
import { getOwn, remember } from '../collections';
import type { FileRecord } from '../describe/record';
import { placeIn } from '../errors';
import { parentOf } from '../files/tree';
import { isPathSpecifier, isUrl, relativeSlashed } from '../paths';
import { throughImportMap } from '../resolve/import-map';
import type { Inherited } from '../resolve/types';
import type { Deps, ModuleRow } from '../types';
import type { WalkHost } from '../walk/context';
import { Inputs } from '../walk/inputs';
import { Walk } from '../walk/walk';
import type { SiteContext } from './context';

export interface Root {
  file: string;
  /** Takes the place of the file's text. */
  source?: string | Buffer;
  /** It is a stylesheet, which is only walked for the sake of the transforms. */
  isSheet?: boolean;
  importMap?: Inherited['importMap'];
}

export interface WalkedFile {
  record: FileRecord;
  deps: Deps;
}

/** A row to pack: a file, or in production a chunk. */
export interface Part {
  id: string;
  source: string;
  sourceFile?: string;
  deps: Deps;
  /** The parts that have to be there when it runs. */
  needs: string[];
  /** What it asks of the loader, by specifier. */
  requests: Record<string, SiteRequest>;
}

export class Modules {
  readonly files = new Map<string, WalkedFile>();
  readonly parts = new Map<string, Part>();
  private readonly realRoots = new Map<string, string>();
  private readonly starts = new Map<string, string>();
  private readonly serving = new Map<string, string[]>();

  constructor(
    private readonly context: SiteContext,
    private readonly isExternal: (url: string) => boolean,
  ) {}

  async walk(roots: Map<string, Root>, host: WalkHost, onStart: (walk: Walk) => void): Promise<void> {
    const { options, resolver, policy } = this.context;
    const inputs = new Inputs(options);
    for (const { file, source, isSheet } of roots.values()) inputs.add({ file, source, entry: !isSheet });
    const filter = options.external
      ? (id: string): unknown => !this.isExternal(id) && (!options.filter || options.filter(id))
      : options.filter;
    const walk = new Walk(
      inputs,
      { ...options, filter, commonjs: true, modules: options.modules ?? {}, expose: {} },
      host,
      {
        project: resolver.project,
        site: {
          base: this.context.base,
          note: (file, record, deps) => this.files.set(file, { record, deps }),
          admit: (request, file) => {
            this.realRoots.set(request, file);
            const importMap = roots.get(request)?.importMap;
            return importMap && { importMap };
          },
        },
      },
    );
    onStart(walk);
    const rows: ModuleRow[] = [];
    for await (const row of await walk.start('entry-first')) rows.push(row);
    if (policy.production) this.addChunks(rows as ChunkRow[]);
    else for (const row of rows) this.addFile(row);
    this.refuseRemoteImports([...roots.values()].flatMap(({ importMap }) => importMap ?? []));
  }

  /** The file that the walk took for a root, which a `browser` field may have replaced. */
  fileOf(root: string): string {
    return this.realRoots.get(root) ?? root;
  }

  /** The part that runs an entry or a worker. */
  startOf(file: string): string {
    return this.starts.get(file) as string;
  }

  /** The parts that an `import()` of a file asks for. */
  partsServing(file: string): string[] {
    return this.serving.get(file) ?? [];
  }

  /** The file that a request leads to, if the walk followed it. */
  targetOf({ file, request }: SiteRequest, prefix: string): string | undefined {
    const target = request.startsWith(prefix) && getOwn(this.files.get(file)?.deps, request.slice(prefix.length));
    return target || undefined;
  }

  fetchedBy({ requests }: Part): string[] {
    return Object.values(requests).flatMap((request) => this.targetOf(request, FETCH) ?? []);
  }

  private idOf(file: string): string {
    const name = relativeSlashed(this.context.base, file);
    return isPathSpecifier(name) ? name : `./${name}`;
  }

  private addFile({ id: given, source, deps }: ModuleRow): void {
    const file = this.fileOf(given);
    const { edges, site } = (this.files.get(file) as WalkedFile).record;
    const id = this.idOf(file);
    const isLazy = (specifier: string): boolean => Boolean(site?.lazy.includes(specifier));
    const loaded = edges.filter((edge) => isLoadedAtOnce(edge) || site?.fetched.includes(edge.id));
    const links = loaded.flatMap(({ id: specifier }) => {
      const target = getOwn(deps, specifier);
      return target && !site?.references.includes(specifier) ? [[specifier, this.idOf(target)]] : [];
    });
    this.starts.set(file, id);
    this.serving.set(file, [id]);
    this.parts.set(id, {
      id,
      source,
      sourceFile: this.context.policy.sourceMaps ? relativeSlashed(this.context.base, file) : undefined,
      deps: Object.fromEntries(links),
      needs: links.flatMap(([specifier, target]) => (isLazy(specifier) ? [] : target)),
      requests: Object.fromEntries((site ? requestsIn(site) : []).map((request) => [request, { file, request }])),
    });
  }

  private addChunks(rows: ChunkRow[]): void {
    for (const { id, starts, serves } of rows) {
      if (starts) this.starts.set(starts, id);
      for (const file of serves) remember(this.serving, file, (): string[] => []).push(id);
    }
    for (const { id, source, sourceFile, deps, later, requests } of rows) {
      const part = { id, source, sourceFile, deps: { ...deps, ...later }, needs: [] as string[], requests };
      const fetched = new Set(this.fetchedBy(part).flatMap((file) => this.partsServing(file)));
      // What no fetch brings has to be there from the start.
      const unfetched = Object.values(later).filter((other) => !fetched.has(other));
      part.needs = [...Object.values(deps).flatMap((target) => target || []), ...unfetched];
      this.parts.set(id, part);
    }
  }

  /** A plain script has no way to wait for such a module. */
  private refuseRemoteImports(importMaps: NonNullable<Inherited['importMap']>[]): void {
    const { project } = this.context.resolver;
    for (const [file, { record, deps }] of this.files) {
      const isMapped = (id: string): boolean =>
        importMaps.some(
          (importMap) => throughImportMap(project, id, { file, dir: parentOf(file), importMap })?.answer === 'external',
        );
      const remote = record.edges.find(
        ({ id, kind }) =>
          getOwn(deps, id) === false &&
          ((kind === 'import' && /^(?:https?:)?\/\//i.test(id)) ||
            ((kind === 'import' || kind === 'dynamic') && !isUrl(id) && isMapped(id))),
      );
      if (remote)
        throw cannotLower(file, `'${remote.id}' is a module on another server, which a plain script cannot import`, {
          ...placeIn(file, record.written, remote.offset),
          cure: 'Install it as a package, or load its full URL with import().',
        });
    }
  }
}
