import path from 'node:path';
import { compareText, firstUses, remember } from '../collections';
import { REFERENCE_PACKAGE } from '../detect/script/annotations';
import { adopt, inFile, type DepstreamError } from '../errors';
import { readText } from '../files/read';
import { sizeOnDisk } from '../files/size';
import { isStyle } from '../languages/language';
import { Source } from '../languages/source';
import { languageOf } from '../languages/table';
import { limitsFrom, type Limits } from '../limits';
import { isInstalled, isPathSpecifier } from '../paths';
import { locator } from '../position';
import { isDeclarationFile } from '../resolve/declarations';
import { withVerbatimImports } from '../resolve/language';
import { Project, type ResolveOptions } from '../resolve/project';
import { Resolver } from '../resolve/resolver';
import { attachmentsOf } from '../rows/attachments';
import { assertRow, followedDeps, idOfRow, refuseMerged, rowFinder } from '../rows/fields';
import { sourceOfRow, type RowSource } from '../rows/source';
import type { EdgeKind, Row, RowEdge } from '../types';
import { markWeakLinks } from './weak-links';

/** Besides the walker's kinds: a use of an asset, and a `static-reference` annotation. */
export type LinkKind = EdgeKind | 'asset' | 'reference';

export interface Link {
  /** An index into `Graph.files`. */
  to: number;
  specifier: string;
  kind: LinkKind;
  line: number;
  column: number;
  /** Set on a `glob` link that loads its file before the module runs. */
  eager?: boolean;
  /** Set on a `require` that would close a cycle, but stands in a function that does not run while its file loads. */
  lazy?: boolean;
  /** The other places at which the file has this specifier. */
  others?: { kind: LinkKind; line: number }[];
}

export interface GraphFile {
  file: string;
  bytes: number;
  entry: boolean;
  links: Link[];
}

/** The files are sorted by path, so that no answer depends on the order of the rows. */
export interface Graph {
  readonly files: readonly GraphFile[];
}

export interface GraphOptions extends ResolveOptions, Partial<Limits> {
  /** Include assets and annotated files. Default: `true`. */
  attachments?: boolean;
  /** Count string literals that name an existing file as uses of it. */
  literals?: boolean;
}

interface Draft extends Omit<GraphFile, 'links'> {
  id: string;
  links: (Omit<Link, 'to'> & { target: string })[];
}

/** What suggests that a file is used. */
export interface Cause {
  reason: string;
  /** The file that suggests it. A convention has none. */
  from?: string;
  line?: number;
  column?: number;
}

/** What questions need of a graph, but is no part of its public shape. */
interface Background {
  /** The settings by which it was built. */
  project: Project;
  /** For the user's files, the bare specifiers that were not followed. */
  unfollowed: Map<string, Omit<Link, 'to'>[]>;
  /** The sources of the user's own files, which may not be those on disk. */
  texts: Map<string, string>;
  /** The files that no entry reaches, with what suggests that each is used. */
  possible: Map<string, Cause[]>;
  /** Each set-up file of a test runner, with its tests. */
  setUps: Map<string, Set<string>>;
  /** The files that were entries until it turned out that others import them. */
  formerEntries: Set<string>;
}

function emptyBackground(project: Project): Background {
  return {
    project,
    unfollowed: new Map(),
    texts: new Map(),
    possible: new Map(),
    setUps: new Map(),
    formerEntries: new Set(),
  };
}

const backgrounds = new WeakMap<Graph, Background>();

export function backgroundOf(graph: Graph): Background {
  return backgrounds.get(graph) ?? emptyBackground(new Project());
}

/** A graph with other files, and the same background. */
export function revised(graph: Graph, files: GraphFile[]): Graph {
  const other = { files };
  backgrounds.set(other, backgroundOf(graph));
  return other;
}

const DEFERRED: readonly LinkKind[] = ['dynamic', 'glob', 'worker', 'resolve', 'type'];

/** Whether a link's file is loaded only when some code asks for it. */
export function isLazy({ kind, eager, lazy }: Link): boolean {
  return lazy === true || kind === 'dynamic' || (kind === 'glob' && !eager);
}

/** Without `details` a row does not say where its edges are, but its source does. */
function edgesOfRow(row: Row, { file, source }: RowSource, project: Project): RowEdge[] {
  if (row.edges || source === undefined) return row.edges ?? [];
  try {
    const locate = locator(source.text);
    const edges = withVerbatimImports(file, source.detect({ amd: true, thorough: true }).edges, () =>
      project.tsconfigs.optionsFor(file),
    );
    const written = new Set(edges.map(({ id }) => id));
    const pattern = edges.find((edge) => edge.pattern);
    // What the source does not spell out, its pattern matched.
    const matches = pattern
      ? Object.keys(row.deps ?? {}).flatMap((id) => (written.has(id) ? [] : { ...pattern, id }))
      : [];
    return [...edges, ...matches].map(({ id, kind, offset, eager }) => ({ id, kind, eager, ...locate(offset) }));
  } catch {
    // The row's deps still hold; only their places are unknown.
    return [];
  }
}

/**
 * Takes rows one at a time. It keeps only the trees whose imports may turn out erased or lazy.
 * @internal
 */
export class GraphBuilder {
  readonly background: Background;
  private readonly drafts = new Map<string, Draft>();
  private readonly scripts = new Map<string, Source>();

  private readonly attached = new Set<string>();
  private readonly resolver: Resolver;
  private readonly limits: Limits;

  constructor(
    private readonly options: GraphOptions = {},
    private readonly tolerate?: (error: DepstreamError) => void,
    project = new Project(options),
  ) {
    this.resolver = new Resolver(project);
    this.background = emptyBackground(project);
    this.limits = limitsFrom(options);
  }

  add(row: unknown): void {
    assertRow(row);
    refuseMerged(row, 'The graph');
    const text = sourceOfRow(row, this.resolver.project.tree, this.limits.maxNesting);
    const { file, source, language } = text;
    const deps = followedDeps(row);
    const bare = Object.entries(isInstalled(file) ? {} : (row.deps ?? {})).flatMap(([id, target]) =>
      target || target === 0 || isPathSpecifier(id) ? [] : id,
    );
    // A specifier that is written twice counts by its most binding use.
    const uses = new Map<string, RowEdge[]>();
    for (const edge of deps.length + bare.length > 0 ? edgesOfRow(row, text, this.resolver.project) : [])
      remember(uses, edge.id, (): RowEdge[] => []).push(edge);
    const linkOf = (specifier: string): Omit<Link, 'to'> => {
      const [strongest, ...rest] =
        uses.get(specifier)?.sort((a, b) => DEFERRED.indexOf(a.kind) - DEFERRED.indexOf(b.kind)) ?? [];
      const { kind = 'require', line = 0, column = 0, eager } = strongest ?? {};
      const others = firstUses(
        rest.filter((edge) => edge.line > 0 && edge.line !== line),
        (edge) => String(edge.line),
      ).map((edge) => ({ kind: edge.kind, line: edge.line }));
      return { specifier, kind, line, column, ...(eager && { eager }), ...(others.length > 0 && { others }) };
    };
    const links = deps.map(([specifier, target]) => ({ target, ...linkOf(specifier) }));
    if (bare.length > 0) this.background.unfollowed.set(file, bare.map(linkOf));
    const bytes = source === undefined ? sizeOnDisk(file) : Buffer.byteLength(source.text);
    const draft = { id: idOfRow(row), file, bytes, entry: Boolean(row.entry), links };
    this.drafts.set(file, draft);
    if (source && links.length > 0 && !isInstalled(file)) this.background.texts.set(file, source.text);
    const isDoubtful = ({ kind }: { kind: LinkKind }): boolean =>
      kind === 'require' || (kind === 'import' && language.lookup?.typed === true);
    if (source && links.some(isDoubtful)) this.scripts.set(file, source);
    if (source !== undefined && !(row as { noparse?: unknown }).noparse) this.attach(draft, source);
  }

  /** A graph that is only asked what is reached need not tell weak links. */
  finish(marksWeakLinks = true): Graph {
    // The set grows as attached stylesheets are read.
    for (const file of this.attached) {
      if (this.drafts.has(file)) continue;
      const draft = { id: file, file, bytes: sizeOnDisk(file), entry: false, links: [] };
      this.drafts.set(file, draft);
      if (isStyle(languageOf(file)))
        this.attach(draft, new Source(readText(file, this.limits.maxFileSize), languageOf(file)));
    }
    const drafts = [...this.drafts.values()]
      .sort((a, b) => compareText(a.file, b.file))
      .map((draft, index) => ({ ...draft, index }));
    const find = rowFinder(drafts);
    const files = drafts.map(({ file, bytes, entry, links }) => ({
      file,
      bytes,
      entry,
      links: links
        .flatMap(({ target, ...link }) => {
          const to = find(target);
          if (!to) return [];
          return {
            to: to.index,
            ...link,
            kind: isDeclarationFile(to.file) || isDeclarationFile(file) ? 'type' : link.kind,
          };
        })
        .sort((a, b) => a.line - b.line || a.column - b.column || a.to - b.to),
    }));
    if (marksWeakLinks && this.scripts.size > 0) markWeakLinks(this.resolver.project, files, this.scripts);
    const graph = { files };
    backgrounds.set(graph, this.background);
    return graph;
  }

  private attach(draft: Draft, source: Source): void {
    if (this.options.attachments === false) return;
    try {
      this.linkAttachments(draft, source);
    } catch (error) {
      if (!this.tolerate) throw error;
      this.tolerate(adopt(error, 'WALK_FAILED', { file: draft.file }));
    }
  }

  private linkAttachments(draft: Draft, source: Source): void {
    const { file, links } = draft;

    const linked = new Set(links.map(({ target }) => target));
    const link = (target: string | undefined, details: Omit<Link, 'to'>): void => {
      if (target === undefined || linked.has(target)) return;
      linked.add(target);
      this.attached.add(target);
      links.push({ target, ...details });
    };
    for (const { id, file: target, kind, line, column } of attachmentsOf(this.resolver, file, source, this.options)) {
      link(target, { specifier: id, kind, line, column });
    }
    const locate = locator(source.text);
    for (const { path: id, offset } of inFile(file, source.text, () => source.annotations(REFERENCE_PACKAGE))) {
      const found = this.resolver.resolve({ id, kind: 'resolve' }, { file, dir: path.dirname(file) });
      if (typeof found === 'object') link(found.file, { specifier: id, kind: 'reference', ...locate(offset) });
    }
  }
}

/** Every question takes a graph, or the rows to build one from. */
export type GraphInput = Graph | Iterable<Row>;

export function graphOf(input: GraphInput, options?: GraphOptions): Graph {
  if ('files' in input) return input;
  const builder = new GraphBuilder(options);
  for (const row of input) builder.add(row);
  return builder.finish();
}

/** Builds a graph from rows or from a stream of them. */
export async function build(rows: Iterable<Row> | AsyncIterable<Row>, options?: GraphOptions): Promise<Graph> {
  const builder = new GraphBuilder(options);
  for await (const row of rows) builder.add(row);
  return builder.finish();
}
