// SWC takes out types and JSX. It gets decorators, `accessor` and `using` wrong in places, so the few files that
// have them go to esbuild, which is slower to call. esbuild also writes older editions.
import type { Options } from '@swc/core';
import type { AnyNode } from 'acorn';
import type { TransformOptions } from 'esbuild';
import { skipComment, skipTrivia } from '../detect/characters';
import type { Code } from '../detect/reader/code';
import { showsInCode } from '../detect/script/cursor';
import { PLAIN_SCRIPT, type Script } from '../detect/script/dialect';
import { detectScript } from '../detect/script/edges';
import { applyEdits, type Edit } from '../detect/script/edits';
import { checkNesting } from '../detect/script/nesting';
import { firstNode } from '../detect/script/parse';
import { SourceError, warningAt } from '../errors';
import { esbuild, swc } from '../libraries';
import { locator } from '../position';
import type { CompilerOptions } from '../resolve/tsconfig-file';
import type { Edge, Warn } from '../types';
import { definesFields, esbuildOptions, swcOptions, type Compilation } from './compiler-options';
import { classNameEdits } from './decorated';
import { enumEdits } from './enums';
import { compileError, compilerMissing } from './failures';
import { checkHeritage } from './heritage';
import { jsxSettings, pragmasOf, type JsxSettings } from './jsx';
import { MappedText, mapComment, originOf, type SourceMap } from './mapped-text';
import type { Edition } from './types';

interface Compiled {
  code: string;
  map?: string;
}

export const SIGN_OF_USING = /\busing(?:[ \t]+[\w$\\{}\u0080-\uffff]+\s*(?:[=:/]|of\b)|[ \t]*\/\*)/g;
const SIGN_OF_ACCESSOR = /\baccessor[ \t]*(?:[#['"]|\/\*|[ \t][\w$\\\u0080-\uffff]+[ \t]*(?:[=:;!?}/]|$))/gm;
/** SWC reads such keys out of order when it turns fields into assignments. */
const SIGN_OF_CALL_AS_KEY = /\)\s*\]\s*[?!]?\s*[=:;]/;
/** SWC would give these to its own imports, and rename the user's. */
const JSX_NAMES = /\b_(?:jsx|Fragment|createElement)/;
const LICENCE = /^\/\*!|@(?:license|preserve)\b/;

function loaded<T>(file: string, name: string, load: () => T): T {
  try {
    return load();
  } catch (cause) {
    throw compilerMissing(file, name, cause);
  }
}

function isBeyondSwc(node: AnyNode): boolean {
  if (node.type === 'PropertyDefinition') return node.computed && node.key.type === 'CallExpression';
  return node.type === 'VariableDeclaration'
    ? node.kind.endsWith('using')
    : /^Decorator$|AccessorProperty$/.test(node.type);
}

/** A source that does not parse is left to SWC, which fails on it. */
function needsEsbuild(script: Script): boolean {
  try {
    return firstNode(script, isBeyondSwc) !== undefined;
  } catch {
    return false;
  }
}

async function runSwc(compilation: Compilation, code: string, options: Options): Promise<Compiled> {
  const { transform } = loaded(compilation.file, 'SWC', swc);
  try {
    checkHeritage(compilation);
    return await transform(code, options);
  } catch (error) {
    throw compileError(compilation, error);
  }
}

async function callEsbuild(compilation: Compilation, code: string, options: TransformOptions): Promise<Compiled> {
  const { file, inputMap } = compilation;
  const { transform } = loaded(file, 'esbuild', esbuild);
  try {
    return await transform(inputMap ? code + mapComment(inputMap) : code, options);
  } catch (error) {
    const isAboutSource = Array.isArray((error as { errors?: unknown }).errors);
    throw isAboutSource ? compileError(compilation, error) : compilerMissing(file, 'esbuild', error);
  }
}

async function runEsbuild(
  compilation: Compilation,
  code: string,
  jsx: JsxSettings | undefined,
  warn: Warn,
): Promise<Compiled> {
  const { file, source, dialect, compilerOptions: options } = compilation;
  if (!dialect.plain && options.emitDecoratorMetadata && options.experimentalDecorators) {
    const decorator = firstNode(compilation, ({ type }) => String(type) === 'Decorator');
    const text =
      'gets no metadata for its decorators, since emitDecoratorMetadata takes the types of other files; compile it with tsc or a transform, or turn the setting off';
    if (decorator) warn(warningAt('DECORATOR_METADATA', file, locator(source)(decorator.start), text));
  }
  const named = code.includes('@') ? applyEdits(code, classNameEdits({ ...compilation, source: code })) : code;
  return callEsbuild(compilation, named, esbuildOptions(compilation, jsx));
}

async function runCompiler(
  compilation: Compilation,
  code: string,
  jsx: JsxSettings | undefined,
  warn: Warn,
): Promise<Compiled> {
  const { source, dialect } = compilation;
  const showsSign =
    showsInCode(SIGN_OF_USING, source, dialect) ||
    showsInCode(SIGN_OF_ACCESSOR, source, dialect) ||
    (!definesFields(compilation) && SIGN_OF_CALL_AS_KEY.test(source));
  if ((jsx?.runtime === 'automatic' && JSX_NAMES.test(source)) || (showsSign && needsEsbuild(compilation)))
    return runEsbuild(compilation, code, jsx, warn);
  try {
    return await runSwc(compilation, code, swcOptions(compilation, jsx));
  } catch (error) {
    if (!source.includes('@') || !needsEsbuild(compilation)) throw error;
    return runEsbuild(compilation, code, jsx, warn);
  }
}

/** Makes plain JavaScript of a script, off the main thread. Its imports and exports stay. The caller checks the nesting. */
export async function compile(compilation: Compilation, edges: Edge[], warn: Warn): Promise<MappedText> {
  const { file, source, dialect, compilerOptions, inputMap } = compilation;
  let code: string;
  let jsx: JsxSettings | undefined;
  try {
    const { pragmas, edits } = pragmasOf(compilation);
    jsx = dialect.jsx ? jsxSettings(compilation, edges, compilerOptions, pragmas) : undefined;
    code = applyEdits(source, [...edits, ...enumEdits(compilation)]);
  } catch (error) {
    throw error instanceof SourceError ? compileError(compilation, error) : error;
  }
  const compiled = await runCompiler(compilation, code, jsx, warn);
  const map = compiled.map ? (JSON.parse(compiled.map) as SourceMap) : undefined;
  const text = new MappedText(compiled.code, map && !inputMap ? { ...map, ...originOf(file, source) } : map);
  // A licence goes with an erased statement that it stands before.
  const start = source.length - source.trimStart().length;
  const comment = source.slice(start, skipComment(source, start));
  if (LICENCE.test(comment) && skipTrivia(text.code, 0) === 0) text.edit([{ start: 0, end: 0, text: `${comment}\n` }]);
  return text;
}

/** SWC keeps the quotes of the source and esbuild does not. This gives their output one style. */
export function quoteEdits(source: string, { singleQuoted }: Code): Edit[] {
  return Array.from(singleQuoted, ([start, end]) => ({ start, end, text: source.slice(start + 1, end - 1) }))
    .filter(({ text }) => !/["\\]/.test(text))
    .map((edit) => ({ ...edit, text: `"${edit.text}"` }));
}

function mappedTextOf({ code, map }: Compiled): MappedText {
  return new MappedText(code, map ? (JSON.parse(map) as SourceMap) : undefined);
}

/** Writes plain JavaScript in ES2015 or later. SWC changes the meaning of more programs on that way. */
export async function compileDown(script: Compilation, target: Edition): Promise<MappedText> {
  // esbuild would put calls in their place that throw only in the page.
  const supported = { bigint: true, 'dynamic-import': true };
  const options: TransformOptions = { ...esbuildOptions(script, undefined), loader: 'js', target, supported };
  return mappedTextOf(await callEsbuild(script, script.source, options));
}

/** Writes ES2015 as ES5, which esbuild cannot. Each file gets the helpers that it needs. */
export async function compileToEs5(script: Compilation): Promise<MappedText> {
  const options = swcOptions(script, undefined);
  return mappedTextOf(await runSwc(script, script.source, { ...options, jsc: { ...options.jsc, target: 'es5' } }));
}

/** The specifiers that are still loaded once TypeScript's compiler has erased what is used only as a type. */
export function survivingImports(
  file: string,
  script: Script,
  edges: Edge[],
  compilerOptions: CompilerOptions,
): Set<string> {
  checkNesting(script);
  checkHeritage(script);
  const { pragmas, edits } = pragmasOf(script);
  const jsx = script.dialect.jsx ? jsxSettings(script, edges, compilerOptions, pragmas) : undefined;
  const options = swcOptions({ ...script, file, esm: true, compilerOptions, sourceMap: false }, jsx);
  const { experimentalDecorators, emitDecoratorMetadata } = compilerOptions;
  Object.assign(options.jsc?.parser ?? {}, { decorators: true });
  // The metadata of decorators makes values of types.
  if (experimentalDecorators)
    Object.assign(options.jsc?.transform ?? {}, {
      legacyDecorator: true,
      decoratorMetadata: Boolean(emitDecoratorMetadata),
    });
  const { code } = swc().transformSync(applyEdits(script.source, edits), options);
  return new Set(detectScript({ ...script, source: code, dialect: PLAIN_SCRIPT }, false).edges.map(({ id }) => id));
}
