import { PLAIN_SCRIPT } from '../detect/script/dialect';
import { javascript, scriptLanguage } from './javascript';
import type { Language } from './language';

const PRAGMA = /(?:\/\/|\*)[ \t]*@(?:no)?flow\b/;

function hasPragma(source: string): boolean {
  return (source.includes('@flow') || source.includes('@noflow')) && PRAGMA.test(source);
}

export const flow: Language = {
  ...scriptLanguage('Flow', ['.flow'], { ...PLAIN_SCRIPT, typed: true, flow: true }),
  // `a.js.flow` declares the types of `a.js`.
  readByTools: true,
  claims: (language, source, liesUnder) => language === javascript && (hasPragma(source) || liesUnder('.flowconfig')),
};
