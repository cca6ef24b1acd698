import { TYPED_SCRIPT } from '../detect/script/dialect';
import { JAVASCRIPT_EXTENSIONS, TYPESCRIPT_EXTENSIONS, scriptLanguage } from './javascript';
import type { Language, ScriptRule } from './language';

const lookup: ScriptRule = {
  triesFirst: TYPESCRIPT_EXTENSIONS,
  tries: [...JAVASCRIPT_EXTENSIONS, '.json'],
  // TypeScript itself never adds these.
  triesLast: ['.mts', '.cts', '.mjs', '.cjs', '.json'],
  typed: true,
};

export const typescript: Language = { ...scriptLanguage('TypeScript', ['.ts', '.mts', '.cts'], TYPED_SCRIPT), lookup };

export const tsx: Language = {
  ...scriptLanguage('TSX', ['.tsx'], { ...TYPED_SCRIPT, jsx: true, grammars: ['tsx'] }),
  lookup,
};
