import { PLAIN_SCRIPT, type Dialect } from '../detect/script/dialect';
import { extensionOf } from '../paths';
import type { Language, ScriptRule } from './language';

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

/** Whether Node takes a file for an ES module, by its name or by the `type` of its package. */
export function isNodeModule(file: string, packageType: unknown): boolean {
  return /\.m[jt]s$/i.test(file) || (packageType === 'module' && !/\.c[jt]s$/i.test(file));
}

/** What the members of the JavaScript family share. */
export function scriptLanguage(name: string, extensions: readonly string[], dialect: Dialect): Language {
  return { name, extensions, format: 'commonJS', lowering: 'compile', dialect };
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
