import type { Script } from '../detect/script/script';
import type { Detection } from '../languages/language';
import type { Position } from '../position';
import type { ProjectQueries } from '../resolve/queries';
import type { Edge, Warning } from '../types';
import type { Helpers } from './helpers';

/** A file on its way into a bundle. */
export interface BundledFile {
  file: string;
  /** It is the user's own, and not installed. */
  own: boolean;
  /** Its edges are not looked for. */
  unparsed: boolean;
  /** A transform has changed it, and may have compiled it. */
  transformed: boolean;
  found: Detection;
  project: ProjectQueries;
}

export interface ScriptFile extends BundledFile {
  /** As its author or its transforms wrote it, which is where every place points. */
  written: Script;
}

/** What the first half of lowering gives. */
export interface Compiled {
  /** Plain JavaScript, which still has its imports and exports. */
  script: Script;
  /** `script` is valid as a bundle's function; `script` is a script that may not be; or an ES module. */
  kind: 'commonJs' | 'script' | 'module';
  /** The edges that are left, each with the kind and place that it was written with. */
  edges: Edge[];
  /** The functions that `script` calls and does not declare. */
  helpers: Helpers;
  /** In a site, the URLs whose addresses it asks for. */
  addresses: string[];
  warnings: Warning[];
}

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
  /** Set for a module that stays one, in a production build. */
  needs?: Needs;
}

/** Exports of a module. */
export type Names = string[] | 'all';

/** What a module's own code takes from others, by specifier. */
export interface Needs {
  names: [from: string, names: Names][];
  /** Those that it imports only for their effects. */
  bare: string[];
  /** Those that it loads with a call, whether or not it imports them too. */
  later: string[];
}

/** What the text of a file is in a production build. `data` is CommonJS with no effect, and the same in both modes. */
export interface Shape {
  kind: 'module' | 'strict' | 'sloppy' | 'data';
  interop?: Interop;
}
