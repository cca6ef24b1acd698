export const EDGE_KINDS = [
  'require',
  'import',
  'dynamic',
  'type',
  'resolve',
  'amd',
  'style',
  'markup',
  'glob',
  'worker',
] as const;

export type EdgeKind = (typeof EDGE_KINDS)[number];

export type Format = 'commonJS' | 'esm' | 'amd' | 'style' | 'markup' | 'asset';

/** How a stylesheet language finds the file that an import names. */
export interface StyleRule {
  extensions: readonly string[];
  /** The package.json fields that name a package's main sheet, best first. */
  fields: readonly string[];
  /** The conditions under which a package's `exports` offer sheets in this language. */
  conditions: readonly string[];
  /** A regular expression for a path that a compiler has to work out. */
  computed?: string;
  /** `a` also finds `_a`. */
  partials?: boolean;
  /** The folder `a` also stands for `a/a`. */
  namesakeIndex?: boolean;
  /** A path with `*` imports every match. */
  globs?: boolean;
  /** Which of the sheets that led to this one lend their folders to the search. */
  searches?: 'entry' | 'importers';
  /** Put before the extension of a file that wins over the ordinary one, as in `a.import.scss`. */
  infix?: string;
  /** Put before a package's name when the name alone finds nothing. */
  packagePrefix?: string;
}

/** A specifier with gaps, as its fixed parts: `./words/${code}.js` is `['./words/', '.js']`. */
export interface TemplatePattern {
  type: 'template';
  parts: string[];
}

/** `import.meta.glob(globs, options)` */
export interface GlobsPattern {
  type: 'globs';
  globs: string[];
  options: Record<string, unknown>;
}

/** `require.context(dir, recursive, filter)` */
export interface ContextPattern {
  type: 'context';
  dir: string;
  recursive: boolean;
  filter?: RegExp;
}

export type Pattern = TemplatePattern | GlobsPattern | ContextPattern;

/** A page's `<script type="importmap">`. */
export interface ImportMap {
  imports: Record<string, unknown>;
  scopes: Record<string, unknown>;
  base?: string;
}

/** `name as other` in an import or export. With no `name` it is the whole namespace, and with neither, `export *`. */
export interface ImportedName {
  name?: string;
  as?: string;
}

/** One place where a source names another file. */
export interface Edge {
  id: string;
  kind: EdgeKind;
  /** Index of the specifier in the source; -1 when a hook, cache or transform supplied the edge. */
  offset: number;
  /** The values that an `import` edge names, if they were asked for. */
  names?: ImportedName[];
  /** The lookup that a `style` edge follows; a component can hold several stylesheet languages. */
  rule?: StyleRule;
  /** The specifier is a path even without a leading `./`. */
  relative?: boolean;
  /** The language itself tolerates a missing target. */
  optional?: boolean;
  /** It is optional because the source says so. */
  declaredOptional?: boolean;
  /** A `type` edge whose every name is marked, which stays an import under `verbatimModuleSyntax`. */
  inlineTypes?: boolean;
  /** module-deps does not see it, so a plain walk leaves it alone. */
  unusual?: boolean;
  /** The page's `<base href>`. */
  base?: string;
  /** It names the main module of RequireJS. */
  amdMain?: boolean;
  /** What a `glob` edge stands for, until it is replaced by its matches. */
  pattern?: Pattern;
  /** How a `glob` or `resolve` edge asks for its file, where the kind leaves that open. */
  via?: 'require' | 'import' | 'url';
  /** A `glob` edge that loads its file before the module runs. */
  eager?: boolean;
  /** The file that a pattern matched, where the specifier takes no lookup. */
  match?: string;
}

export interface AssetReference {
  url: string;
  offset: number;
  /** Just a string that looks like a path, so it may mean no file. */
  guessed?: boolean;
  /** It may be a route of the server instead. */
  optional?: boolean;
  /** The page's `<base href>`. */
  base?: string;
}

export interface RowEdge {
  id: string;
  kind: EdgeKind;
  /** Lines and columns count from 1, and are 0 for an edge that is not written in the source. */
  line: number;
  column: number;
  /** Set on a `glob` edge that loads its file before the module runs. */
  eager?: boolean;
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
  /** It holds several files, as `production` merged them. */
  merged?: boolean;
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
  merged?: boolean;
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
  line?: number;
  column?: number;
}

export type Warn = (warning: Warning) => void;
