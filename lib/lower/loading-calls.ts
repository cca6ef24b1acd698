// Calls that only Node or a bundler can serve, rewritten to use the bundle's `require`.
import type { CallExpression } from 'acorn';
import type { Code } from '../detect/reader/code';
import { RequireFunctions } from '../detect/script/create-require';
import type { Script } from '../detect/script/dialect';
import type { Edit } from '../detect/script/edits';
import { isImportMeta, isMember, stringOf } from '../detect/script/nodes';
import { parse } from '../detect/script/parse';
import { contextPattern, globsPattern } from '../detect/script/patterns';
import type { Match } from '../resolve/glob';
import type { GlobsPattern } from '../types';
import { CONTEXT, INTEROP, LATER, LOAD, SAME, dynamicImport, type Additions } from './runtime';
import type { Interop, ScriptSettings } from './types';

export interface CallSettings {
  additions(): Additions;
  interop(): Interop;
  matches: ScriptSettings['matches'];
  /** The specifiers that `import()` finds in the bundle. */
  imported: string[];
  mayImportNatively: boolean;
  /** The value of `import.meta`. */
  meta: string;
}

const SIGN_OF_BUNDLER = /import\.meta\.glob|require\s*\.\s*context|createRequire/;

function interopIn({ additions, interop }: CallSettings): string {
  return additions().use('interop', INTEROP[interop()]);
}

function globObject({ options }: GlobsPattern, matches: Match[], settings: CallSettings): string {
  const additions = settings.additions();
  const pick =
    typeof options.import === 'string' && options.import !== '*' ? options.import : options.as ? 'default' : undefined;
  const entries = matches.map(({ id, name }) => {
    const namespace = `${interopIn(settings)}(${additions.use('load', LOAD)}(${JSON.stringify(id)}))`;
    const value = pick === undefined ? namespace : `${namespace}[${JSON.stringify(pick)}]`;
    return `${JSON.stringify(name)}: ${options.eager ? value : `${additions.use('later', LATER)}(() => ${value})`}`;
  });
  return `${additions.use('same', SAME)}({ ${entries.join(', ')} })`;
}

function contextCall(call: CallExpression, matches: Match[], { additions }: CallSettings): string {
  const ids = JSON.stringify(Object.fromEntries(matches.map(({ id, name }) => [name, id])));
  return `${additions().use('context', CONTEXT)}(${ids}, ${(stringOf(call.arguments[3]) ?? 'sync') !== 'sync'})`;
}

/** For `import.meta.glob`, `require.context` and `createRequire`. */
export function bundlerCallEdits(script: Script, settings: CallSettings): Edit[] {
  const { source } = script;
  if (!SIGN_OF_BUNDLER.test(source)) return [];
  const tree = parse(script);
  const requires = new RequireFunctions(tree, source);
  const edits: Edit[] = [];
  tree.walk((node, ancestors) => {
    if (node.type !== 'CallExpression') return;
    const replace = (text: string): void => void edits.push({ start: node.start, end: node.end, text });
    if (isImportMeta(node.callee, 'glob', 'globEager')) {
      const pattern = globsPattern(node);
      const matches = pattern && settings.matches?.(pattern);
      if (matches) replace(globObject(pattern, matches, settings));
    } else if (isMember(node.callee, ['require'], 'context')) {
      const pattern = contextPattern(node);
      const matches = pattern && settings.matches?.(pattern);
      if (matches) replace(contextCall(node, matches, settings));
    } else if (requires.baseOf(node, ancestors) === 'here') replace(settings.additions().use('load', LOAD));
  });
  return edits;
}

/** For `import()` and `import.meta`. An `import()` of what is not in the bundle, such as a URL, is left to the engine. */
export function importKeywordEdits({ importKeywords }: Code, settings: CallSettings): Edit[] {
  const imported = new Set(settings.imported);
  const native = settings.mayImportNatively && importKeywords.some(({ isMeta, id }) => !isMeta && id === undefined);
  const hasOptions = importKeywords.some((keyword) => keyword.hasOptions);
  return importKeywords.flatMap(({ start, end, isMeta, id }) => {
    const additions = settings.additions();
    if (isMeta) {
      const meta = additions.use(
        'meta',
        (name) => `function ${name}() { return ${name}.value || (${name}.value = ${settings.meta}); }`,
      );
      return { start, end, text: `${meta}()` };
    }
    if (id === undefined ? imported.size === 0 : !imported.has(id)) return [];
    const helper = dynamicImport(settings.imported, interopIn(settings), native, hasOptions);
    return { start, end, text: additions.use('import', helper) };
  });
}
