import { CodeCursor } from '../detect/script/cursor';
import { PLAIN_SCRIPT } from '../detect/script/dialect';

const READ = /(?<![\w$])process\.env\.NODE_ENV(?![\w$]|\s*(?:\|\||\?\?|&&)?=(?!=))/g;

/**
 * React and many others read `process.env.NODE_ENV` unguarded, and browser-pack defines no `process`.
 * Where there is none, the reads get the value that the build had.
 */
export function guardNodeEnv(source: string): string {
  if (!source.includes('process.env.NODE_ENV')) return source;
  const cursor = new CodeCursor(source, PLAIN_SCRIPT);
  const guarded = source.replace(READ, (read, offset: number) =>
    cursor.reach(offset) && !cursor.behind.isMemberMark(cursor.behind.tokenEndBefore(offset)) ? '__nodeEnv()' : read,
  );
  if (guarded === source) return source;
  const fallback = JSON.stringify(process.env.NODE_ENV ?? 'development');
  return `${guarded}\nfunction __nodeEnv() { return typeof process === "undefined" ? ${fallback} : process.env.NODE_ENV; }\n`;
}
