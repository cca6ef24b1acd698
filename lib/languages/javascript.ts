import { detectAmd } from '../detect/script/amd';
import { scriptAnnotations } from '../detect/script/annotations';
import { scriptAssets } from '../detect/script/assets';
import { PLAIN_SCRIPT, type Dialect } from '../detect/script/dialect';
import { detectScript } from '../detect/script/edges';
import { DEFAULT_LIMITS } from '../limits';
import { extensionOf } from '../paths';
import { namesModule, type Language, type ScriptRule } from './language';

export const JAVASCRIPT_EXTENSIONS = ['.js', '.jsx', '.mjs', '.cjs'];
export const TYPESCRIPT_EXTENSIONS = ['.ts', '.tsx', '.mts', '.cts'];
export const MODULE_EXTENSIONS = [...JAVASCRIPT_EXTENSIONS, ...TYPESCRIPT_EXTENSIONS, '.json'];

/** The endings that a written one may stand for, as when `./a.js` means `a.ts`. */
export const SOURCE_ENDINGS: Readonly<Record<string, readonly string[]>> = {
  '.js': ['.ts', '.tsx', '.jsx'],
  '.jsx': ['.tsx', '.ts'],
  '.mjs': ['.mts'],
  '.cjs': ['.cts'],
};

export const JAVASCRIPT_LOOKUP: ScriptRule = { tries: MODULE_EXTENSIONS, triesUnderNode: ['.js', '.json'] };

/** Such a file is an ES module whatever it holds. */
export function isModuleByName(file: string): boolean {
  return extensionOf(file) === '.mjs';
}

/** What the members of the JavaScript family share. */
export function scriptLanguage(name: string, extensions: string[], dialect: Dialect): Language {
  return {
    name,
    extensions,
    format: 'commonJS',
    lowering: 'compile',
    dialect,
    edges(source, options) {
      const script = { source, dialect, maxNesting: options.maxNesting ?? DEFAULT_LIMITS.maxNesting };
      const { edges, esm } = detectScript(script, options.validate ?? false);
      const amd = options.amd && !esm ? detectAmd(script, edges) : undefined;
      return amd
        ? { edges: amd.edges, format: 'amd', requireConfigs: amd.configs }
        : { edges, format: esm ? 'esm' : 'commonJS' };
    },
    assets: (source, { literals = false, maxNesting }, languages) =>
      scriptAssets({ source, dialect, maxNesting }, literals, (id) => namesModule(id, languages)),
    annotations: (source, packageName, maxNesting) => scriptAnnotations({ source, dialect, maxNesting }, packageName),
  };
}

/** A script with no file name, which may be JavaScript, JSX or TypeScript. */
export const anyScript = scriptLanguage('script', [], {
  typed: true,
  jsx: true,
  plain: true,
  grammars: ['jsx', 'tsx', 'ts'],
});

export const javascript: Language = {
  ...scriptLanguage('JavaScript', [...JAVASCRIPT_EXTENSIONS, '.es6'], PLAIN_SCRIPT),
  lenient: () => anyScript,
};
