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
import { Project } from '../resolve/project';
import { Resolver } from '../resolve/resolver';
import { attachmentsOf } from '../rows/attachments';
import { assertRow, followedDeps, idOfRow, refuseMerged, rowFinder } from '../rows/fields';
import { sourceOfRow, type RowSource } from '../rows/source';
import type { Row, RowEdge } from '../types';
import {
  emptyBackground,
  withBackground,
  type Background,
  type Graph,
  type GraphFile,
  type GraphOptions,
  type Link,
  type LinkKind,
} from './model';
import { markWeakLinks } from './weak-links';

interface Draft extends Omit<GraphFile, 'links'> {
  id: string;
  links: (Omit<Link, 'to'> & { target: string })[];
}

const DEFERRED: readonly LinkKind[] = ['dynamic', 'glob', 'worker', 'resolve', 'type'];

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

/** Takes rows one at a time. It keeps only the trees whose imports may turn out erased or lazy. */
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
    return withBackground(files, this.background);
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
