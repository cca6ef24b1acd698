import type { Script } from '../detect/script/script';
import { insertion, type Edit } from '../edits';
import type { ProjectQueries } from '../resolve/queries';
import { Helpers } from './helpers';

/**
 * React and many others read `process.env.NODE_ENV` unguarded, and browser-pack defines no `process`.
 * Only the name is replaced, so a page's own `process` and every kind of write still work.
 */
export function nodeEnvEdits(script: Script, project: ProjectQueries): Edit[] {
  if (!script.source.includes('NODE_ENV')) return [];
  const { references, end } = script.code('script');
  const uses = references.filter(
    ({ name, member, submember }) => name === 'process' && member === 'env' && submember === 'NODE_ENV',
  );
  if (uses.length === 0) return [];
  const name = new Helpers(script.source).name('process');
  const text = `${name}(typeof process === "undefined" ? null : process)`;
  const env = JSON.stringify({ NODE_ENV: project.nodeEnv() ?? 'development' });
  const helper = `\nfunction ${name}(real) { return real || ${name}.standIn || (${name}.standIn = { env: ${env} }); }`;
  return [...uses.map((use) => ({ ...use, text })), insertion(end, helper)];
}
