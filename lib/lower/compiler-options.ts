import path from 'node:path';
import type { Options, ReactConfig } from '@swc/core';
import { remember } from '../collections';
import type { Script } from '../detect/script/dialect';
import { extensionOf } from '../paths';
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

export function optionsFor(compilation: Compilation, pragmas: Map<string, string>): Options {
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

export function encode(options: Options): Buffer {
  return Buffer.from(JSON.stringify(options));
}

/** Most files of a project share their options. The key holds all that `optionsFor` reads of such a file. */
export function encodedOptionsFor(compilation: Compilation, pragmas: Map<string, string>): Buffer {
  const { file, source, dialect, esm, compilerOptions, target, sourceMap } = compilation;
  const fresh = (): Buffer => encode(optionsFor(compilation, pragmas));
  const nameMatters = sourceMap || compilerOptions.jsx === 'react-jsxdev' || file.includes('.d.');
  if (nameMatters || pragmas.size > 0) return fresh();
  const bindsReact = dialect.jsx && source.includes('React') && BINDS_REACT.test(source);
  const key = `${extensionOf(file)} ${target} ${esm} ${dialect.plain} ${dialect.jsx} ${bindsReact} ${source.includes('@')}`;
  if (!sharedOptions.has(compilerOptions)) sharedOptions.set(compilerOptions, new Map());
  return remember(sharedOptions.get(compilerOptions) as Map<string, Buffer>, key, fresh);
}
