import path from 'node:path';
import type { Loader, Message, TransformFailure, TransformOptions } from 'esbuild';
import type { Dialect } from '../detect/script/dialect';
import { compilesAsCommonJs } from '../detect/script/edges';
import { failure, messageOf, type DepstreamError } from '../errors';
import { withoutByteOrderMark } from '../files/decode';
import { parseJson } from '../files/json';
import { mimeOf } from '../files/mime';
import { isModuleByName } from '../languages/javascript';
import type { Detection, Language } from '../languages/language';
import { esbuild, flowRemoveTypes } from '../libraries';
import { extensionOf, isUrl } from '../paths';
import { codeFrame } from '../position';
import type { CompilerOptions } from '../resolve/tsconfig-file';
import type { Warn } from '../types';
import { guardNodeEnv } from './node-env';

export interface LowerInput {
  file: string;
  source: string;
  language: Language;
  written: Detection;
  bytes: () => Buffer;
  compilerOptions: () => CompilerOptions;
}

export interface LowerSettings {
  /** The newest syntax that later stages can read. */
  target: string;
  /** Bring even CommonJS down to `target`. */
  always: boolean;
  sourceMaps: boolean;
  /** Whether a later stage gives modules a `process`. */
  definesProcess: boolean;
  /** Whether `import()` targets will be in the bundle. */
  bundlesDynamic: boolean;
  warn: Warn;
}

// Signs of JSX, decorators, top-level await, or module syntax that a `detect` hook did not report.
const MAYBE_NOT_COMMONJS = /<\/|\/>|@\w|\b(?:await|import|export)\b/;

function exporting(expression: string): string {
  return `module.exports = ${expression};\n`;
}

function compileError(file: string, source: string, thrown: unknown): DepstreamError {
  const message: Message | undefined = (thrown as Partial<TransformFailure>).errors?.[0];
  const at = message?.location;
  // esbuild counts columns in bytes.
  const position = at && {
    line: at.line,
    column: Buffer.from(at.lineText).subarray(0, at.column).toString().length + 1,
  };
  const awaits = message?.text.includes('Top-level await');
  const reason = awaits ? 'top-level await has no CommonJS form' : (message?.text ?? messageOf(thrown));
  return failure('CANNOT_LOWER', `Cannot lower ${file} to CommonJS: ${reason}`, {
    file,
    ...(position && { ...position, frame: codeFrame(source, position) }),
    cure: awaits ? 'Move the await into an async function.' : 'Fix the source, or add a transform that compiles it.',
    cause: thrown,
  });
}

function tsconfigFor(options: CompilerOptions): TransformOptions['tsconfigRaw'] {
  // A bundle has to run, so JSX cannot be left as it is. Without a setting, React's automatic runtime is used.
  const classic =
    options.jsx === 'react' || (options.jsx?.startsWith('react-jsx') !== true && options.jsxFactory !== undefined);
  const jsx = classic ? 'react' : options.jsx === 'react-jsxdev' ? 'react-jsxdev' : 'react-jsx';
  return JSON.stringify({ compilerOptions: { ...options, jsx, paths: undefined, baseUrl: undefined } });
}

async function lowerScript(
  { file, source, written, compilerOptions }: LowerInput,
  dialect: Dialect,
  settings: LowerSettings,
): Promise<string> {
  const lowersDynamic =
    settings.bundlesDynamic && written.edges.some(({ kind, id }) => kind === 'dynamic' && !isUrl(id));
  const esm = written.format === 'esm' || isModuleByName(file);
  // A shebang is only legal at the very start of a bundle.
  let code = source.replace(/^\ufeff?#!/, '//');
  if (dialect.flow && !compilesAsCommonJs(code)) code = String(flowRemoveTypes()(code, { all: true }));
  const mayStay = dialect.plain && !esm && !lowersDynamic && !settings.always;
  if (mayStay && (!MAYBE_NOT_COMMONJS.test(code) || compilesAsCommonJs(code))) return code;

  const options = compilerOptions();
  // A file that imports React and has no setting was written for the classic runtime, which every version has.
  const classic = options.jsx === undefined && /\bReact\b[^;\n]{0,200}['"]react['"]/.test(code);
  try {
    const result = await esbuild().transform(code, {
      loader: dialect.grammars[0] as Loader,
      format: 'cjs',
      target: settings.target,
      supported: { 'dynamic-import': !lowersDynamic },
      // Under the name `.mjs`, esbuild would take a lowered module's whole exports object for its default export.
      sourcefile: path.basename(file).replace(/\.m([jt]s)$/i, '.$1'),
      sourcemap: settings.sourceMaps && 'inline',
      banner: esm ? '"use strict";' : '',
      tsconfigRaw: tsconfigFor(classic ? { ...options, jsx: 'react' } : options),
      charset: 'utf8',
      logLevel: 'silent',
    });
    if (/\bimport_meta\d*\.url\b/.test(result.code)) {
      settings.warn({
        code: 'IMPORT_META',
        file,
        message: `${file} uses import.meta.url, which is undefined in a CommonJS bundle`,
      });
    }
    return result.code;
  } catch (error) {
    throw compileError(file, code, error);
  }
}

/** The file as a CommonJS module; the same text when it is one already. */
export async function lower(input: LowerInput, settings: LowerSettings): Promise<string> {
  const { file, source, language } = input;
  if (language.dialect) {
    const lowered = await lowerScript(input, language.dialect, settings);
    return settings.definesProcess ? lowered : guardNodeEnv(lowered);
  }
  if (language.lowering === 'value') {
    parseJson(source, file);
    const json = withoutByteOrderMark(source).trim();
    // In an object literal, this key would set the prototype.
    return exporting(json.includes('__proto__') ? `JSON.parse(${JSON.stringify(json)})` : json);
  }
  if (language.lowering === 'emptyModule') {
    const message = `${file} is a stylesheet and is left out of the bundle; build it with module-assets --css, or add a transform`;
    settings.warn({ code: 'STYLE_NOT_BUNDLED', file, message });
    return exporting('{}');
  }
  const mime = mimeOf(file);
  if (language.lowering === 'dataUri') return exporting(`"data:${mime};base64,${input.bytes().toString('base64')}"`);
  if (language.lowering === 'string') return exporting(JSON.stringify(withoutByteOrderMark(source)));
  throw failure('CANNOT_LOWER', `Cannot lower ${file} to CommonJS: it needs a compiler of its own`, {
    file,
    cure: `Add a transform for ${extensionOf(file)} files (-t).`,
  });
}
