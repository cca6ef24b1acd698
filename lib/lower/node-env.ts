import { readCode } from '../detect/reader/read';
import { applyEdits } from '../detect/script/edits';
import { Additions } from './runtime';

/**
 * React and many others read `process.env.NODE_ENV` unguarded, and browser-pack defines no `process`.
 * Only the name is replaced, so a page's own `process` and every kind of write still work.
 */
export function guardNodeEnv(source: string, nodeEnv: () => string | undefined): string {
  if (!source.includes('NODE_ENV')) return source;
  const { references, end } = readCode(source, false, ['process']);
  const uses = references.filter(({ member, submember }) => member === 'env' && submember === 'NODE_ENV');
  if (uses.length === 0) return source;
  const name = new Additions(source).name('process');
  const text = `${name}(typeof process === "undefined" ? null : process)`;
  const env = JSON.stringify({ NODE_ENV: nodeEnv() ?? 'development' });
  const helper = `\nfunction ${name}(real) { return real || ${name}.standIn || (${name}.standIn = { env: ${env} }); }`;
  return applyEdits(source, [...uses.map((use) => ({ ...use, text })), { start: end, end, text: helper }]);
}
