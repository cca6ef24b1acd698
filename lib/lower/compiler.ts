import path from 'node:path';
import type { Options, ReactConfig } from '@swc/core';
import { remember } from '../collections';
import { CodeCursor } from '../detect/script/cursor';
import { PLAIN_SCRIPT, type Script } from '../detect/script/dialect';
import { detectScript } from '../detect/script/edges';
import { checkNesting } from '../detect/script/nesting';
import { parse } from '../detect/script/parse';
import { SourceError, failure, messageOf, placeIn, type DepstreamError, type ErrorDetails } from '../errors';
import { swcBinding } from '../libraries';
import { extensionOf } from '../paths';
import { offsetOf } from '../position';
import type { CompilerOptions } from '../resolve/tsconfig-file';
import type { Packer } from './types';

export interface Compilation extends Script {
  file: string;
  /** It is an ES module, and not a script in need of compiling. */
  esm: boolean;
  compilerOptions: CompilerOptions;
  target: Packer['target'];
  sourceMap: boolean;
}

export interface Compiled {
  code: string;
  map?: string;
}

const PRAGMA =
  /(?<=\/[/*][\s*]{0,200}|\n[ \t]{0,200}\*[ \t]{0,200}|@jsx\w{0,20} \S{1,200} )@(jsx(?:Frag|Runtime|ImportSource)?)[ \t]+([^\s*]+)/g;
const BINDS_REACT = /\bimport\s+(?:\*\s*as\s+)?React\b|\bdefault\s+as\s+React\b|\bReact\s*=\s*require\b/;
const INLINE_MAP = /\/\/[#@] sourceMappingURL=data:[^,\s]*;base64,(\S+)\s*$/;
const OLD_TARGET = /^es(?:[356]|201\d|202[01])$/i;

const sharedOptions = new WeakMap<CompilerOptions, Map<string, Buffer>>();

/** A bundle has to run, so JSX cannot be left as it is. A pragma beats a default, but not a setting of the runtime. */
function jsxSettings(source: string, options: CompilerOptions, pragmas: Map<string, string>): ReactConfig {
  const setting = (pragma: string, option: string): string | undefined =>
    pragmas.get(pragma) ?? (options[option] as string | undefined);
  const pragma = setting('jsx', 'jsxFactory');
  let automatic: boolean;
  if (pragmas.has('jsxRuntime')) automatic = pragmas.get('jsxRuntime') === 'automatic';
  else if (options.jsx?.startsWith('react-jsx') || pragmas.has('jsxImportSource')) automatic = true;
  // A file that imports React and has no setting was written for the classic runtime, which every version has.
  else automatic = options.jsx !== 'react' && !pragma && !(options.jsx === undefined && BINDS_REACT.test(source));
  return automatic
    ? {
        runtime: 'automatic',
        importSource: setting('jsxImportSource', 'jsxImportSource'),
        development: options.jsx === 'react-jsxdev',
      }
    : { runtime: 'classic', pragma, pragmaFrag: setting('jsxFrag', 'jsxFragmentFactory') };
}

function optionsFor(compilation: Compilation, pragmas: Map<string, string>): Options {
  const { file, source, dialect, esm, compilerOptions: options, target, sourceMap } = compilation;
  const typescript = !dialect.plain;
  const keepsImports = Boolean(options.verbatimModuleSyntax ?? options.preserveValueImports);
  const inputMap = sourceMap
    ? INLINE_MAP.exec(source.slice(source.lastIndexOf('//# sourceMappingURL=')))?.[1]
    : undefined;
  return {
    swcrc: false,
    configFile: false,
    filename: path.basename(file),
    isModule: esm || (typescript ? 'unknown' : 'commonjs'),
    sourceMaps: sourceMap,
    inputSourceMap: inputMap ? Buffer.from(inputMap, 'base64').toString() : false,
    jsc: {
      target,
      parser: typescript
        ? { syntax: 'typescript', tsx: dialect.jsx, decorators: true }
        : {
            syntax: 'ecmascript',
            jsx: true,
            decorators: true,
            decoratorsBeforeExport: true,
            autoAccessors: true,
            explicitResourceManagement: true,
            allowReturnOutsideFunction: !esm,
          },
      transform: {
        react: { ...(dialect.jsx && jsxSettings(source, options, pragmas)), throwIfNamespace: false },
        ...(options.experimentalDecorators
          ? { legacyDecorator: true }
          : source.includes('@') && { decoratorVersion: '2023-11' }),
        useDefineForClassFields:
          !typescript || Boolean(options.useDefineForClassFields ?? !OLD_TARGET.test(String(options.target))),
        verbatimModuleSyntax: keepsImports,
      },
      // Only licences stay.
      minify: { compress: false, mangle: false, format: { comments: 'some' } },
    },
    // linkage.ts writes the interop.
    module: {
      type: 'commonjs',
      importInterop: 'none',
      ignoreDynamic: true,
      preserveImportMeta: true,
      allowTopLevelThis: !esm,
      strictMode: !esm && typescript && Boolean(options.alwaysStrict ?? options.strict),
    },
  } as Options;
}

function encode(options: Options): Buffer {
  return Buffer.from(JSON.stringify(options));
}

/** Most files of a project share their options. The key holds all that `optionsFor` reads of such a file. */
function encodedOptionsFor(compilation: Compilation, pragmas: Map<string, string>): Buffer {
  const { file, source, dialect, esm, compilerOptions, target, sourceMap } = compilation;
  const fresh = (): Buffer => encode(optionsFor(compilation, pragmas));
  const nameMatters = sourceMap || compilerOptions.jsx === 'react-jsxdev' || file.includes('.d.');
  if (nameMatters || pragmas.size > 0) return fresh();
  const bindsReact = dialect.jsx && source.includes('React') && BINDS_REACT.test(source);
  const key = `${extensionOf(file)} ${target} ${esm} ${dialect.plain} ${dialect.jsx} ${bindsReact} ${source.includes('@')}`;
  if (!sharedOptions.has(compilerOptions)) sharedOptions.set(compilerOptions, new Map());
  return remember(sharedOptions.get(compilerOptions) as Map<string, Buffer>, key, fresh);
}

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
