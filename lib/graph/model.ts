import type { Limits } from '../limits';
import { Project, type ResolveOptions } from '../resolve/project';
import type { EdgeKind } from '../types';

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

/** What suggests that a file is used. */
export interface Cause {
  reason: string;
  /** The file that suggests it. A convention has none. */
  from?: string;
  line?: number;
  column?: number;
}

/** What questions need of a graph, but is no part of its public shape. */
export interface Background {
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

export function emptyBackground(project: Project): Background {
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
  if (!backgrounds.has(graph)) backgrounds.set(graph, emptyBackground(new Project()));
  return backgrounds.get(graph) as Background;
}

export function withBackground(files: GraphFile[], background: Background): Graph {
  const graph = { files };
  backgrounds.set(graph, background);
  return graph;
}

/** A graph with other files, and the same background. */
export function revised(graph: Graph, files: GraphFile[]): Graph {
  return withBackground(files, backgroundOf(graph));
}

/** Whether a link's file is loaded only when some code asks for it. */
export function isLazy({ kind, eager, lazy }: Link): boolean {
  return lazy === true || kind === 'dynamic' || (kind === 'glob' && !eager);
}
