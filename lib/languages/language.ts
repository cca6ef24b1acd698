import type { Annotation } from '../detect/script/annotations';
import type { Dialect } from '../detect/script/dialect';
import type { SheetSyntax } from '../detect/style/syntax';
import type { DepstreamError } from '../errors';
import { splitUrl } from '../paths';
import type { AssetReference, Edge, Format, ImportMap, StyleRule } from '../types';

/** All that depstream knows about a language. A description does no I/O; other layers ask it, and never test its name. */
export interface Language {
  name: string;
  extensions: readonly string[];
  /** The format of a source that shows no other. */
  format: Format;
  /** How `commonjs` makes a module of it. */
  lowering: 'compile' | 'value' | 'emptyModule' | 'string' | 'dataUri' | 'needsTransform';
  /** How its scripts find modules. Default: as JavaScript does. */
  lookup?: ScriptRule;

  /** The edges of a source that is no script, and embeds no other language. */
  edges?(source: string, options: ReadOptions, languages: Languages): Detection;
  assets?(source: string, options: AssetOptions, languages: Languages): AssetReference[];

  annotations?(source: string, packageName: string): Annotation[];
  /** Takes apart a source that embeds other languages. */
  outline?(source: string, languages: Languages): Outline;
  /** Takes over a file whose name suggests another language. `liesUnder` finds a file in the folders above it. */
  claims?(language: Language, source: string, liesUnder: (marker: string) => boolean): boolean;

  /** Set for the JavaScript family. */
  dialect?: Dialect;
  /** Set for stylesheets. */
  sheet?: SheetSyntax;
  /** Set for stylesheets that have to be compiled to CSS. */
  compiler?: SheetCompiler;
  /** The language that also accepts what people write in such files by mistake. */
  lenient?: () => Language;
  /** Its files are not text. */
  binary?: boolean;
  /** Its files name no others, whatever a `detect` hook says. */
  inert?: boolean;
  /** Tools read its files rather than import them, so their use cannot be seen. */
  readByTools?: boolean;
  /** A browser loads it as it is, top to bottom, and a server may fill it in first. */
  page?: boolean;
}

/** Drives a preprocessor that the project has installed. Its host does all reading and resolving. */
export interface SheetCompiler {
  /** The packages that can do it, the usual one first. */
  packages: readonly string[];
  compile(library: never, host: CompilerHost): Promise<string>;
  /** What one of its errors says, and where. Lines and columns count from 1. */
  explain(error: never): { reason: string; file?: string; line?: number; column?: number };
}

export interface CompilerHost {
  file: string;
  /** The text of that file, or of one that it imports. */
  read(file: string): string;
  resolve(id: string, importer: string, rule: StyleRule): string | undefined;
  /** The address that an import's `url()` has from the file that is compiled. */
  rebase(url: string, file: string): string;
  /** Set if a source map is wanted. Its sources are paths or file URLs. */
  keepMap?(map: { sources: string[]; mappings: string }): void;
}

export interface ScriptRule {
  /** The extensions to try, in order, after those of the `extensions` option. */
  tries: readonly string[];
  /** Tried even before that option. */
  triesFirst?: readonly string[];
  /** Tried before `tries` under Node's strict rules. */
  triesUnderNode?: readonly string[];
  /** Tried only after the folder of that name. */
  triesLast?: readonly string[];
  /** A `require` may name a module that has only types, and the tsconfig has a say in every lookup. */
  typed?: boolean;
}

/** Finds a language by a file's name. Descriptions are handed the table, since the table imports them. */
export type Languages = (file: string) => Language | undefined;

/** A piece of a file in one language. */
export interface Block {
  source: string;
  language: Language;
  offset: number;
}

export interface Outline {
  blocks: Block[];
  /** What the file names itself, outside its blocks. */
  edges: Edge[];
  assets(): AssetReference[];
  /** A page's `<base href>`, which its blocks obey too. */
  base?: string;
  importMap?: ImportMap;
}

export interface ReadOptions {
  /** Look for AMD too, which takes a parse. */
  amd?: boolean;
  /** An AMD loader loads it, so a UMD wrapper takes its AMD branch. */
  loadedByAmd?: boolean;
  /** Report syntax errors that scanning alone would pass over. */
  validate?: boolean;

  /** Give each import its names. */
  names?: boolean;
  /** Also look for the edges that take more than a scan: globs, workers, JSDoc and the like. */
  thorough?: boolean;
  /** With `thorough`, list the specifiers that only running the source would tell. */
  reportsComputed?: boolean;
}

export interface AssetOptions {
  /** Also take string literals that look like `path/to/file.ext`. */
  literals?: boolean;
  /** The caller drops the literals that name scripts, so those alone are not worth a tree. */
  skipsScripts?: boolean;
}

export interface Detection {
  edges: Edge[];
  format: Format;
  requireConfigs?: Record<string, unknown>[];
  /** The AMD modules that it defines by name. */
  amdNames?: string[];
  /** It was read as CommonJS, and an AMD loader would take another branch of it. */
  umd?: boolean;
  importMap?: ImportMap;
  /** Why the edges are only a guess. */
  failure?: DepstreamError;
  /** The places of specifiers that only running the source would tell. */
  computed?: number[];
}

export function isStyle(language: Language | undefined): boolean {
  return language?.format === 'style';
}

export function isMarkup(language: Language | undefined): boolean {
  return language?.format === 'markup';
}

export function isAsset(language: Language | undefined): boolean {
  return language?.format === 'asset';
}

/** A program, in JavaScript or in what compiles to it. */
export function isCode(language: Language | undefined): boolean {
  return language?.format === 'commonJS' && !language.inert;
}

/** Whether a specifier names a module, and not an asset or a stylesheet. */
export function namesModule(specifier: string, languages: Languages): boolean {
  const language = languages(splitUrl(specifier).pathname);
  return !isAsset(language) && !isStyle(language);
}
