import path from 'node:path';
import { CodeCursor } from '../detect/script/cursor';
import { PLAIN_SCRIPT, type Script } from '../detect/script/dialect';
import { detectScript } from '../detect/script/edges';
import { checkNesting } from '../detect/script/nesting';
import { parse } from '../detect/script/parse';
import { SourceError, failure, messageOf, placeIn, type DepstreamError, type ErrorDetails } from '../errors';
import { swcBinding } from '../libraries';
import { offsetOf } from '../position';
import type { CompilerOptions } from '../resolve/tsconfig-file';
import { encode, encodedOptionsFor, optionsFor, type Compilation } from './compiler-options';
import { checkHeritage } from './heritage';

export interface Compiled {
  code: string;
  map?: string;
}

const PRAGMA =
  /(?<=\/[/*][\s*]{0,200}|\n[ \t]{0,200}\*[ \t]{0,200}|@jsx\w{0,20} \S{1,200} )@(jsx(?:Frag|Runtime|ImportSource)?)[ \t]+([^\s*]+)/g;

export function cannotLower(file: string, reason: string, details: ErrorDetails): DepstreamError {
  return failure('CANNOT_LOWER', `Cannot lower ${file} to CommonJS: ${reason}`, { file, ...details });
}

/** SWC reports in prose with a picture, so our own parser is asked for the place first. */
function compileError(compilation: Compilation, cause: unknown): DepstreamError {
  const { file, source } = compilation;
  const report = messageOf(cause);
  const [, line, caret] = /^ *(\d+) \|.*\n *: ( *)\^/m.exec(report) ?? [];
  let reason = /^\s*x (.*)/m.exec(report)?.[1] ?? report.split('\n')[0];
  let offset = line ? offsetOf(source, Number(line), caret.length) : -1;
  if (cause instanceof SourceError) offset = cause.offset;
  try {
    parse(compilation);
  } catch (error) {
    if (error instanceof SourceError) [reason, offset] = [error.message, error.offset];
  }
  const cure = 'Fix the source, or add a transform that compiles it.';
  return cannotLower(file, reason, { ...placeIn(file, source, offset), cure, cause });
}

/** SWC keeps the quotes of the source. With one style, a change of style changes no bundle. */
function withDoubleQuotes(code: string): string {
  if (!code.includes("'")) return code;
  const cursor = new CodeCursor(code, PLAIN_SCRIPT);
  return code.replace(/'([^'"\\\n]*)'/g, (literal, text: string, at: number) =>
    cursor.reach(at) && !cursor.unsure ? `"${text}"` : literal,
  );
}

/** Compiles types, JSX and module syntax away, on the thread pool. The caller checks the nesting. */
export async function compile(compilation: Compilation): Promise<Compiled> {
  const { source, dialect } = compilation;
  const pragmas = new Map<string, string>();
  // SWC finds pragmas in fewer places than others do, and refuses some that they pass over.
  const code =
    dialect.jsx && source.includes('@jsx')
      ? source.replace(PRAGMA, (text, name: string, value: string) => pragmas.set(name, value) && ` ${text.slice(1)}`)
      : source;
  try {
    checkHeritage(compilation);
    const compiled = await swcBinding().transform(code, false, encodedOptionsFor(compilation, pragmas));
    return { code: withDoubleQuotes(compiled.code), map: compiled.map };
  } catch (error) {
    throw compileError(compilation, error);
  }
}

/** The specifiers that are still loaded once TypeScript's compiler has erased what is used only as a type. */
export function survivingImports(file: string, script: Script, compilerOptions: CompilerOptions): Set<string> {
  const options = optionsFor(
    { ...script, file, esm: true, compilerOptions, target: 'es2022', sourceMap: false },
    new Map(),
  );
  // The metadata of decorators makes values of types.
  Object.assign(options.jsc?.transform ?? {}, {
    decoratorMetadata: Boolean(compilerOptions.emitDecoratorMetadata && compilerOptions.experimentalDecorators),
  });
  checkNesting(script);
  checkHeritage(script);
  const { code } = swcBinding().transformSync(script.source.replaceAll('@jsx', ' jsx'), false, encode(options));
  return new Set(detectScript({ ...script, source: code, dialect: PLAIN_SCRIPT }, false).edges.map(({ id }) => id));
}

/** The map as a comment. It shows the source as it was written. */
export function mapComment(map: string, file: string, source: string): string {
  const fields = JSON.parse(map) as { sources: string[]; sourcesContent?: string[] };
  if (!source.includes('sourceMappingURL=data:'))
    Object.assign(fields, { sources: [path.basename(file)], sourcesContent: [source] });
  return `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(JSON.stringify(fields)).toString('base64')}\n`;
}
