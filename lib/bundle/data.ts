import { withoutByteOrderMark } from '../files/decode';
import { parseJson } from '../files/json';
import { mimeOf } from '../files/mime';
import type { Source } from '../languages/source';
import { extensionOf } from '../paths';
import type { Warn } from '../types';
import { cannotLower } from './failures';
import { ADDRESS } from './site/links';
import type { BundledFile } from './types';

function exporting(expression: string): string {
  return `module.exports = ${expression};\n`;
}

export function exportingJson(json: string): string {
  // In an object literal, this key would set the prototype.
  return exporting(json.includes('__proto__') ? `JSON.parse(${JSON.stringify(json)})` : json);
}

/** A file that is no script as a CommonJS module. `bytes` are those of a binary file. */
export function lowerData(
  { file, transformed }: BundledFile,
  { text: source, language }: Source,
  bytes: Buffer | undefined,
  isInSite: boolean,
  warn: Warn,
): string {
  switch (language.lowering) {
    case 'value':
      parseJson(source, file);
      return exportingJson(withoutByteOrderMark(source).trim());
    case 'emptyModule': {
      const message = `${file} is a stylesheet and is left out of the bundle; build it with module-assets --css, or add a transform`;
      if (!isInSite) warn({ code: 'STYLE_NOT_BUNDLED', file, message });
      return exporting('{}');
    }
    case 'dataUri':
      if (isInSite) return exporting(`require("${ADDRESS}")`);
      return exporting(`"data:${mimeOf(file)};base64,${(bytes ?? Buffer.from(source)).toString('base64')}"`);
    case 'string':
      return exporting(JSON.stringify(withoutByteOrderMark(source)));
    default:
      if (transformed)
        throw cannotLower(file, 'what its transforms made of it is neither JavaScript nor TypeScript', {
          cure: 'Check the output of the transforms for this file.',
        });
      throw cannotLower(file, 'it needs a compiler of its own', {
        cure: `Add a transform for ${extensionOf(file)} files (-t).`,
      });
  }
}
