export const EDGE_KINDS = ['require', 'import', 'dynamic', 'type', 'resolve', 'amd', 'style', 'markup'] as const;

export type EdgeKind = (typeof EDGE_KINDS)[number];

export type Format = 'commonJS' | 'esm' | 'amd' | 'style' | 'markup' | 'asset';

/** How a stylesheet language finds the file that an import names. */
export interface StyleRule {
  extensions: readonly string[];
  /** The package.json fields that name a package's main sheet, best first. */
  fields: readonly string[];
  /** Matches a path that a compiler has to work out. */
  computed?: RegExp;
  /** `a` also finds `_a`. */
  partials?: boolean;
  /** The folder `a` also stands for `a/a`. */
  namesakeIndex?: boolean;
  /** A path with `*` imports every match. */
  globs?: boolean;
}

/** One place where a source names another file. */
export interface Edge {
  id: string;
  kind: EdgeKind;
  /** Index of the specifier in the source; -1 when a hook, cache or transform supplied the edge. */
  offset: number;
  /** The lookup that a `style` edge follows; a component can hold several stylesheet languages. */
  rule?: StyleRule;
  /** The specifier is a path even without a leading `./`. */
  relative?: boolean;
  /** The language itself tolerates a missing target. */
  optional?: boolean;
  /** It is optional because the source says so. */
  declaredOptional?: boolean;
}

export interface AssetReference {
  url: string;
  offset: number;
  /** Just a string that looks like a path, so it may mean no file. */
  guessed?: boolean;
}

export interface RowEdge {
  id: string;
  kind: EdgeKind;
  /** Lines and columns count from 1, and are 0 for an edge that is not written in the source. */
  line: number;
  column: number;
}

/** Specifier to row id; `false` when deliberately not followed, `undefined` when dropped by an option. */
export type Deps = Record<string, string | false | undefined>;

export interface ModuleRow {
  id: string;
  file: string;
  source: string;
  deps: Deps;
  entry?: boolean;
  expose?: string | boolean;
  order?: number;
  format?: Format;
  edges?: RowEdge[];
  [field: string]: unknown;
}

/** What downstream streams accept: rows of ours, of module-deps, of browserify or of a reference stream. */
export interface Row {
  id: string | number;
  file?: string;
  source?: string | Uint8Array | null;
  deps?: Record<string, string | number | false | null | undefined>;
  entry?: boolean;
  order?: number;
  format?: string;
  edges?: RowEdge[];
}

/** A parsed package.json with the folder that holds it. */
export interface Package {
  __dirname: string;
  [field: string]: unknown;
}

export interface Warning {
  code: string;
  message: string;
  file: string;
}

export type Warn = (warning: Warning) => void;
