import type { Script } from '../detect/script/dialect';
import { applyEdits, codeMatches, withDeclarations } from '../detect/script/edits';

const PROCESS = /(?<![\w$])process(?=\s*\.\s*env\s*(?:\??\.\s*NODE_ENV(?![\w$])|\[\s*['"]NODE_ENV['"]))/g;

/**
 * React and many others read `process.env.NODE_ENV` unguarded, and browser-pack defines no `process`.
 * Only the name is replaced, and only where it means nothing, so a local `process` and every kind of write still work.
 */
export function guardNodeEnv(script: Script): string {
  const { source } = script;
  const matches = source.includes('NODE_ENV') ? codeMatches(script, PROCESS) : [];
  if (matches.length === 0) return source;
  const text = '__process(typeof process === "undefined" ? null : process)';
  const edits = matches.map(({ 0: name, index }) => ({ start: index, end: index + name.length, text }));
  const env = JSON.stringify({ NODE_ENV: process.env.NODE_ENV ?? 'development' });
  return withDeclarations(applyEdits(source, edits), [
    `function __process(real) { return real || __process.standIn || (__process.standIn = { env: ${env} }); }`,
  ]);
}
