import path from 'node:path';
import type { Options } from '@swc/core';
import type { TransformOptions } from 'esbuild';
import type { Script } from '../detect/script/dialect';
import { importsKeptBy, type CompilerOptions } from '../resolve/tsconfig-file';
import type { JsxSettings } from './jsx';
import type { SourceMap } from './mapped-text';

export interface Compilation extends Script {
  file: string;
  /** It is an ES module, and not a script in need of compiling. */
  esm: boolean;
  compilerOptions: CompilerOptions;
  sourceMap: boolean;
  /** The map that a transform gave the source. */
  inputMap?: SourceMap;
}

const OLD_TARGET = /^es(?:[356]|201\d|202[01])$/i;

export function definesFields({ dialect, compilerOptions: options }: Compilation): boolean {
  return dialect.plain || Boolean(options.useDefineForClassFields ?? !OLD_TARGET.test(String(options.target)));
}

function keepsImportedNames({ dialect, compilerOptions }: Compilation): boolean {
  return dialect.plain || importsKeptBy(compilerOptions) === 'names';
}

/** They make SWC take out types and JSX, and nothing else. A decorator is a syntax error to it. */
export function swcOptions(compilation: Compilation, jsx: JsxSettings | undefined): Options {
  const { file, dialect, esm, sourceMap, inputMap } = compilation;
  return {
    swcrc: false,
    configFile: false,
    filename: path.basename(file),
    isModule: esm || (dialect.plain ? 'commonjs' : 'unknown'),
    sourceMaps: sourceMap,
    inputSourceMap: inputMap ? JSON.stringify(inputMap) : false,
    jsc: {
      target: 'esnext',
      parser: dialect.plain
        ? { syntax: 'ecmascript', jsx: true, allowReturnOutsideFunction: !esm }
        : { syntax: 'typescript', tsx: dialect.jsx },
      transform: {
        react: { ...jsx, throwIfNamespace: false },
        useDefineForClassFields: definesFields(compilation),
        verbatimModuleSyntax: keepsImportedNames(compilation),
      },
      // Only licences stay.
      minify: { compress: false, mangle: false, format: { comments: 'some' } },
    },
  } as Options;
}

export function esbuildOptions(compilation: Compilation, jsx: JsxSettings | undefined): TransformOptions {
  const { file, dialect, compilerOptions, sourceMap } = compilation;
  const experimentalDecorators = Boolean(compilerOptions.experimentalDecorators);
  return {
    sourcefile: path.basename(file),
    // esbuild has experimental decorators only in TypeScript.
    loader: dialect.plain && !experimentalDecorators ? 'jsx' : dialect.jsx ? 'tsx' : 'ts',
    supported: { decorators: false, using: false },
    keepNames: true,
    charset: 'utf8',
    logLevel: 'silent',
    sourcemap: sourceMap,
    ...(jsx?.runtime === 'automatic'
      ? { jsx: 'automatic', jsxImportSource: jsx.importSource, jsxDev: jsx.development }
      : { jsxFactory: jsx?.pragma, jsxFragment: jsx?.pragmaFrag }),
    tsconfigRaw: {
      compilerOptions: {
        experimentalDecorators,
        useDefineForClassFields: definesFields(compilation),
        verbatimModuleSyntax: keepsImportedNames(compilation),
      },
    },
  };
}
