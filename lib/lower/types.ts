import type { Script } from '../detect/script/dialect';
import type { Detection } from '../languages/language';
import type { Position } from '../position';
import type { Match } from '../resolve/glob';
import type { CompilerOptions } from '../resolve/tsconfig-file';
import type { Edge, Pattern, Warning } from '../types';
import type { Definitions } from './define';

export const EDITIONS = [
  'es5',
  'es2015',
  'es2016',
  'es2017',
  'es2018',
  'es2019',
  'es2020',
  'es2021',
  'es2022',
] as const;

export type Edition = (typeof EDITIONS)[number];

export interface ScriptInput extends Script {
  file: string;
  written: Detection;
  /** It is the user's own, and not installed. */
  own: boolean;
  /** A transform has changed it, and may have compiled it. */
  transformed: boolean;
  /** Its name or its package makes Node take it for an ES module. */
  isNodeModule(): boolean;
  compilerOptions(): CompilerOptions;
}

export interface ScriptSettings {
  /** Even an installed script is checked. */
  checksAll: boolean;
  /** What the result will be brought down to afterwards. */
  edition?: Edition;
  sourceMaps: boolean;
  /** CommonJS that needs no other change keeps its shebang. */
  keepsShebang: boolean;
  definitions: Definitions;
  plainImports: readonly string[];
  /** Whether an edge's file will be in the bundle. */
  bundles(edge: Edge): boolean;
  /** Gives the files of a pattern; missing when globs are not bundled. */
  matches?(pattern: Pattern): Match[] | undefined;
  /** The edges of generated code; missing for a file whose edges are not looked for. */
  edgesOf?(code: string): Edge[];
}

export interface LoweredScript {
  code: string;
  /** The edges that are left, each with the kind and place that it was written with. */
  edges: Edge[];
  warnings: Warning[];
  linkage?: Linkage;
}

/** What the program that packs lowered rows can do itself. */
export interface Packer {
  definesProcess: boolean;
  wrapsJson: boolean;
  stripsShebang: boolean;
  /** It wants the syntax of every row checked. */
  checksSyntax: boolean;
}

export const PLAIN_PACKER: Packer = {
  definesProcess: false,
  wrapsJson: false,
  stripsShebang: false,
  checksSyntax: false,
};

/** What a default or namespace import of a CommonJS module gives: by Node's, the bundlers' or old TypeScript's rules. */
export type Interop = 'node' | 'nodeLive' | 'bundler' | 'none';

/** A name that a module takes from another, with the place of its import. */
export interface Use extends Position {
  from: string;
  name: string;
  /** The import spells it out, so it has to exist. A member of a namespace need not. */
  named: boolean;
  read: 'early' | 'later' | 'never';
}

/** How a lowered ES module is tied to others. Each `from` is a specifier. */
export interface Linkage {
  /** In the order in which they run. */
  imports: string[];
  /** Each name that it exports itself, with its origin if it is passed on. */
  exports: Record<string, { from?: string; name?: string; hoisted?: boolean }>;
  stars: string[];
  /** Only for the user's own code. */
  uses: Use[];
  /** It may export more than it declares, the CommonJS way. */
  open: boolean;
}
