// The compiler for what oxc lacks or gets wrong. It is a process of its own and slower to call, and few files need it.
import path from 'node:path';

import type { Message, TransformOptions } from 'esbuild';

import type { Script } from '../../detect/script/script';
import { SourceError, warningAt } from '../../errors';
import { esbuild } from '../../libraries';
import { locator, offsetOf } from '../../position';
import type { SourceMap } from '../../source-map';
import type { Warning } from '../../types';
import { compilerMissing, loadedCompiler } from '../failures';
import type { Compilation } from './compilation';
import { classNameEdits, needlessNameEdits } from './function-names';
import { namespaceWriteEdits } from './namespaces';

function optionsOf({ file, script, options, jsx, definesFields, keepsImports }: Compilation): TransformOptions {
  const experimentalDecorators = Boolean(options.experimentalDecorators);
  const { plain, jsx: hasJsx } = script.dialect;
  return {
    sourcefile: path.basename(file),
    // esbuild has experimental decorators only in TypeScript.
    loader: plain && !experimentalDecorators ? 'jsx' : hasJsx ? 'tsx' : 'ts',
    supported: { decorators: false, using: false },
    keepNames: true,
    logLevel: 'silent',
    sourcemap: script.map !== undefined,
    sourcesContent: false,
    ...(jsx?.runtime === 'automatic'
      ? { jsx: 'automatic', jsxImportSource: jsx.importSource, jsxDev: jsx.development }
      : { jsxFactory: jsx?.pragma, jsxFragment: jsx?.pragmaFrag }),
    tsconfigRaw: {
      compilerOptions: {
        experimentalDecorators,
        useDefineForClassFields: definesFields,
        verbatimModuleSyntax: keepsImports,
      },
    },
  };
}

function metadataWarnings({ file, script, options }: Compilation): Warning[] {
  const wantsMetadata = !script.dialect.plain && options.emitDecoratorMetadata && options.experimentalDecorators;
  const decorator = wantsMetadata ? script.firstNode(({ type }) => String(type) === 'Decorator') : undefined;
  const text =
    'gets no metadata for its decorators, since emitDecoratorMetadata takes the types of other files; compile it with tsc or a transform, or turn the setting off';
  return decorator ? [warningAt('DECORATOR_METADATA', file, locator(script.source)(decorator.start), text)] : [];
}

function sourceErrorOf({ text, location }: Message, source: string): SourceError {
  if (!location) return new SourceError(text, -1);
  const column = Buffer.from(location.lineText).toString('utf8', 0, location.column).length;
  return new SourceError(text, offsetOf(source, location.line, column));
}

export async function compileWithEsbuild(compilation: Compilation, warnings: Warning[]): Promise<Script> {
  const { file, script, edits } = compilation;
  const { transform } = loadedCompiler(file, 'esbuild', esbuild);
  warnings.push(...metadataWarnings(compilation));
  const given = script.edited([...edits, ...classNameEdits(script), ...namespaceWriteEdits(script)]);
  let result: { code: string; map: string };
  try {
    result = await transform(given.source, optionsOf(compilation));
  } catch (error) {
    const message = (error as { errors?: Message[] }).errors?.[0];
    throw message ? sourceErrorOf(message, script.source) : compilerMissing(file, 'esbuild', error);
  }
  const compiled = given.compiled(result.code, result.map ? (JSON.parse(result.map) as SourceMap) : undefined);
  return compiled.edited(needlessNameEdits(compiled));
}
