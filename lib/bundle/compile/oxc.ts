// The compiler of the common path. It checks a script and takes out its types and JSX in one parse, on the thread pool.
import path from 'node:path';
import type { TransformOptions, TransformResult } from 'oxc-transform';
import { skipComment, skipTrivia } from '../../detect/characters';
import { escaped } from '../../detect/script/names';
import type { Script } from '../../detect/script/script';
import { insertion, type Edit } from '../../edits';
import { SourceError } from '../../errors';
import { acorn, oxcTransform } from '../../libraries';
import { loadedCompiler } from '../failures';
import type { Compilation } from './compilation';

const LICENCE = /^\/\*!|@(?:license|preserve)\b/;
const END_OF_NAMESPACE = /\}\)\((\S+) \|\| \(/g;
const BEYOND_ASCII = /[^\0-\x7f]/gu;
const ESCAPE_OR_ENTITY = /\\(?:x[89a-fA-F]|u|[23][0-7]{2})|&#?\w+;/;

function optionsOf({ script, isModule, jsx, definesFields, keepsImports }: Compilation): TransformOptions {
  const { plain, jsx: hasJsx } = script.dialect;
  return {
    lang: plain ? 'jsx' : hasJsx ? 'tsx' : 'ts',
    // A top-level `await` is refused later, in our own words.
    sourceType: isModule ? 'module' : script.mayUse('await') ? 'unambiguous' : 'commonjs',
    sourcemap: script.map !== undefined,
    jsx: jsx && { ...jsx, throwIfNamespace: false },
    assumptions: { setPublicClassFields: !definesFields },
    typescript: {
      onlyRemoveTypeImports: keepsImports,
      removeClassFieldsWithoutInitializer: !definesFields,
      ...(jsx?.runtime === 'classic' && { jsxPragma: jsx.pragma, jsxPragmaFrag: jsx.pragmaFrag }),
    },
  };
}

function scriptOf(given: Script, { code, map, errors }: TransformResult): Script {
  const error = errors.find(({ severity }) => String(severity) === 'Error');
  if (!error) return given.compiled(code, map);
  // Its offsets count bytes.
  const at = Math.max(-1, ...error.labels.map(({ start }) => start));
  throw new SourceError(error.message, at < 0 ? at : Buffer.from(given.source).toString('utf8', 0, at).length);
}

/** oxc writes the letter for an escape, which a page that is not UTF-8 would read as other letters. */
function escapeEdits(before: string, after: Script): Edit[] {
  const { source } = after;
  if (!/[^\0-\x7f]/.test(source) || !ESCAPE_OR_ENTITY.test(before)) return [];
  const edits: Edit[] = [];
  const escape = (start: number, end: number, inName: boolean): void => {
    for (const { 0: character, index } of source.slice(start, end).matchAll(BEYOND_ASCII))
      edits.push({ start: start + index, end: start + index + character.length, text: escaped(character, inName) });
  };
  // Templates, patterns and comments are as they were written.
  for (const { type, start, end } of acorn().tokenizer(source, { ecmaVersion: 'latest' }))
    if (/^(?:string|name|privateId)$/.test(type.label)) escape(start, end, type.label !== 'string');
  return edits;
}

/** A licence goes with an erased statement that it stands before. */
function licenceEdits(before: string, after: string): Edit[] {
  const start = before.length - before.trimStart().length;
  const comment = before.slice(start, skipComment(before, start));
  return LICENCE.test(comment) && skipTrivia(after, 0) === 0 ? [insertion(0, `${comment}\n`)] : [];
}

/** oxc warns of `export let` in a namespace, and silently lets no block of a namespace see the names of another. */
function hasHardNamespace({ code, errors }: TransformResult): boolean {
  const names = Array.from(code.matchAll(END_OF_NAMESPACE), ([, name]) => name);
  return errors.some(({ severity }) => String(severity) !== 'Error') || new Set(names).size < names.length;
}

/** Gives nothing where its output cannot be trusted. */
export async function compileWithOxc(compilation: Compilation): Promise<Script | undefined> {
  const { transform } = loadedCompiler(compilation.file, 'oxc-transform', oxcTransform);
  const given = compilation.script.edited(compilation.edits);
  const result = await transform(path.basename(compilation.file), given.source, optionsOf(compilation));
  const compiled = scriptOf(given, result);
  if (hasHardNamespace(result)) return undefined;
  return compiled.edited([...licenceEdits(given.source, compiled.source), ...escapeEdits(given.source, compiled)]);
}

/** The specifiers that are still loaded once TypeScript's compiler has erased what is used only as a type. */
export function survivingImports(compilation: Compilation): Set<string> {
  const { script, edits, options } = compilation;
  script.checkNesting();
  const given = script.edited(edits);
  // The metadata of decorators makes values of types.
  const decorator = {
    legacy: Boolean(options.experimentalDecorators),
    emitDecoratorMetadata: Boolean(options.experimentalDecorators && options.emitDecoratorMetadata),
  };
  const result = oxcTransform().transformSync('source', given.source, {
    ...optionsOf({ ...compilation, definesFields: true }),
    decorator,
  });
  return new Set(
    scriptOf(given, result)
      .edges()
      .edges.map(({ id }) => id),
  );
}
