import { detectAmd } from '../detect/script/amd';
import { scriptAnnotations } from '../detect/script/annotations';
import { scriptAssets } from '../detect/script/assets';
import { PLAIN_SCRIPT, type Dialect, type Script } from '../detect/script/dialect';
import { detectScript } from '../detect/script/edges';
import { detectIndirect, type Indirect } from '../detect/script/indirect';
import { jsdocEdges } from '../detect/script/jsdoc';
import { inSourceOrder } from '../detect/script/tree-edges';
import { SourceError } from '../errors';
import { DEFAULT_LIMITS } from '../limits';
import { extensionOf, splitUrl } from '../paths';
import {
  isCode,
  namesModule,
  type Detection,
  type Language,
  type Languages,
  type ReadOptions,
  type ScriptRule,
} from './language';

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

export const JAVASCRIPT_LOOKUP: ScriptRule = { tries: MODULE_EXTENSIONS, triesUnderNode: ['.js', '.json', '.node'] };

/** Such a file is an ES module whatever it holds. */
export function isModuleByName(file: string): boolean {
  return /^\.m[jt]s$/.test(extensionOf(file));
}

function readScript(script: Script, options: ReadOptions, languages: Languages): Detection {
  const { validate = false, thorough, reportsComputed } = options;
  let indirect: Indirect | undefined;
  try {
    const namesScript = (url: string): boolean => isCode(languages(splitUrl(url).pathname));
    // This comes first, since a tree that it builds spares the syntax check.
    indirect = thorough ? detectIndirect(script, { reportsComputed, namesScript }) : undefined;
  } catch (error) {
    if (validate || !(error instanceof SourceError)) throw error;
  }
  const { edges, esm } = detectScript(script, validate, options.checkNatively, options.names);
  const amd = options.amd && !esm ? detectAmd(script, edges, options.loadedByAmd) : undefined;
  const found: Detection = amd
    ? { edges: amd.edges, format: 'amd', requireConfigs: amd.configs, amdNames: amd.names }
    : { edges, format: esm ? 'esm' : 'commonJS' };
  if (!thorough) return found;
  const more = [...(indirect?.edges ?? []), ...(script.dialect.jsdoc ? jsdocEdges(script) : [])];
  if (more.length > 0) found.edges = inSourceOrder([...found.edges, ...more]);
  if (indirect?.computed.length) found.computed = indirect.computed;
  return found;
}

/** Whether Node takes a file for an ES module, by its name or by the `type` of its package. */
export function isNodeModule(file: string, packageType: unknown): boolean {
  return /\.m[jt]s$/i.test(file) || (packageType === 'module' && !/\.c[jt]s$/i.test(file));
}

/** What the members of the JavaScript family share. */
export function scriptLanguage(name: string, extensions: readonly string[], dialect: Dialect): Language {
  return {
    name,
    extensions,
    format: 'commonJS',
    lowering: 'compile',
    dialect,
    edges: (source, options, languages) =>
      readScript({ source, dialect, maxNesting: options.maxNesting ?? DEFAULT_LIMITS.maxNesting }, options, languages),
    assets: (source, options, languages) =>
      scriptAssets({ source, dialect, maxNesting: options.maxNesting }, options, (id) => namesModule(id, languages)),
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

/** A language as a component embeds it. */
export function asFragment(language: Language, traits: Partial<Dialect> = {}): Language {
  const { name, dialect } = language;
  return dialect ? scriptLanguage(name, [], { ...dialect, fragment: true, ...traits }) : language;
}
