// Calls that only Node or a bundler can serve, rewritten to use the bundle's `require`.
import type { CallExpression } from 'acorn';
import { RequireFunctions } from '../detect/script/create-require';
import type { Script } from '../detect/script/dialect';
import { applyEdits, codeMatches, type Edit } from '../detect/script/edits';
import { isImportMeta, isMember, stringOf } from '../detect/script/nodes';
import { parse } from '../detect/script/parse';
import { contextPattern, globsPattern } from '../detect/script/patterns';
import type { Match } from '../resolve/glob';
import type { GlobsPattern, Pattern } from '../types';
import { CONTEXT, LOAD, dynamicImport, namespaceLoader } from './runtime';
import type { Interop } from './types';

export interface CallSettings {
  interop(): Interop;
  /** Gives the files of a pattern; missing when globs are not bundled. */
  matches?(pattern: Pattern): Match[] | undefined;
  /** The specifiers that `import()` finds in the bundle. */
  imported: string[];
  /** The value of `import.meta`. */
  meta: string;
}

const SIGN_OF_BUNDLER = /import\.meta\.glob|require\s*\.\s*context|createRequire/;
const IMPORT_CALL = /\bimport(?=\s*\((?:\s*(['"`])([^'"`\\$\n]*)\1\s*[,)])?)/g;
export const IMPORT_META = /\bimport\s*\.\s*meta\b/g;

function globObject({ options }: GlobsPattern, matches: Match[]): string {
  const pick =
    typeof options.import === 'string' && options.import !== '*' ? options.import : options.as ? 'default' : undefined;
  const entries = matches.map(({ id, name }) => {
    const value = `__namespace(${JSON.stringify(id)})${pick === undefined ? '' : `[${JSON.stringify(pick)}]`}`;
    return `${JSON.stringify(name)}: ${options.eager ? value : `() => Promise.resolve().then(() => ${value})`}`;
  });
  return `Object({ ${entries.join(', ')} })`;
}

function contextCall(call: CallExpression, matches: Match[]): string {
  const ids = Object.fromEntries(matches.map(({ id, name }) => [name, id]));
  return `__context(${JSON.stringify(ids)}, ${(stringOf(call.arguments[3]) ?? 'sync') !== 'sync'})`;
}

/** `import.meta.glob`, `require.context` and `createRequire`. Adds the helpers that the result needs. */
export function rewriteBundlerCalls(script: Script, settings: CallSettings, helpers: Set<string>): string {
  const { source } = script;
  if (!SIGN_OF_BUNDLER.test(source)) return source;
  const tree = parse(script);
  const requires = new RequireFunctions(tree, source);
  const edits: Edit[] = [];
  tree.walk((node, ancestors) => {
    if (node.type !== 'CallExpression') return;
    const replace = (text: string, helper: string): void => {
      edits.push({ start: node.start, end: node.end, text });
      helpers.add(helper);
    };
    if (isImportMeta(node.callee, 'glob', 'globEager')) {
      const pattern = globsPattern(node);
      const matches = pattern && settings.matches?.(pattern);
      if (matches) replace(globObject(pattern, matches), namespaceLoader(settings.interop()));
    } else if (isMember(node.callee, ['require'], 'context')) {
      const pattern = contextPattern(node);
      const matches = pattern && settings.matches?.(pattern);
      if (matches) replace(contextCall(node, matches), CONTEXT);
    } else if (requires.baseOf(node, ancestors) === 'here') replace('__load', LOAD);
  });
  return applyEdits(source, edits);
}

/** `import()` and `import.meta`. An `import()` of what is not in the bundle, such as a URL, is left to the engine. */
export function rewriteImportKeywords(script: Script, settings: CallSettings, helpers: Set<string>): string {
  const { source } = script;
  if (!source.includes('import')) return source;
  const imported = new Set(settings.imported);
  const calls =
    imported.size > 0 ? importCalls(script).filter((match) => match[2] === undefined || imported.has(match[2])) : [];
  const metas = codeMatches(script, IMPORT_META);
  if (calls.length > 0)
    helpers.add(
      dynamicImport(
        [...imported],
        settings.interop(),
        calls.some((match) => match[2] === undefined),
      ),
    );
  if (metas.length > 0) helpers.add(`function __meta() { return __meta.value || (__meta.value = ${settings.meta}); }`);
  const replaced = (matches: RegExpExecArray[], text: string): Edit[] =>
    matches.map(({ 0: keyword, index }) => ({ start: index, end: index + keyword.length, text }));
  return applyEdits(source, [...replaced(calls, '__import'), ...replaced(metas, '__meta()')]);
}

function importCalls(script: Script): RegExpExecArray[] {
  const matches = codeMatches(script, IMPORT_CALL);
  if (matches.every((match) => match[2] !== undefined)) return matches;
  // Without a literal argument it may be a method named `import`.
  const starts = new Set<number>();
  parse(script).walk(({ type, start }) => type === 'ImportExpression' && starts.add(start));
  return matches.filter(({ index }) => starts.has(index));
}
