/** What the program that packs lowered rows can do itself. */
export interface Packer {
  /** The newest syntax that it can read. */
  target: 'es2020' | 'es2022';
  definesProcess: boolean;
  wrapsJson: boolean;
}

export const PLAIN_PACKER: Packer = { target: 'es2022', definesProcess: false, wrapsJson: false };

/** What a default or namespace import of a CommonJS module gives: by Node's, the bundlers' or old TypeScript's rules. */
export type Interop = 'node' | 'nodeLive' | 'bundler' | 'none';

/** How a lowered ES module is tied to others. Each `from` is a specifier. */
export interface Linkage {
  /** In the order in which they run. */
  imports: string[];
  /** Each name that it exports itself, with its origin if it is passed on. */
  exports: Map<string, { from?: string; name?: string; hoisted?: boolean }>;
  stars: string[];
  /** The names that the user's own code takes from others. `early` ones are read while it loads. */
  uses: { from: string; name: string; early: boolean }[];
  /** It may export more than it declares, the CommonJS way. */
  open: boolean;
}
