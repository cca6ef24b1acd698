// Cuts commands, and text in a language that we do not know, into words that may be paths.
import path from 'node:path';
import { READS_ONLY } from '../../conventions/commands';
import type { ScriptString } from '../../detect/script/strings';

export interface Mention {
  /** `*` stands for a part that is not written out. */
  text: string;
  /** In a file of settings, the place is looked for only when it is needed. */
  offset?: number;
  /** A specifier, something that is known to be a path, or just text. */
  role: ScriptString['role'];
  /** Whether a folder or pattern stands for its files: never, if most are unreached, or always. */
  spread: 'never' | 'mostly' | 'always';
}

/** Tells the lines and strings that are worth a look. */
export type Filter = (text: string) => boolean;

const RUNNER =
  /^(?:node|nodemon|tsx|ts-node|babel-node|bun|deno|zx|vite-node|jiti|esno|electron|-r|--require|--import)$/;
const NAMES_BY_STEM = /script|stylesheet|asset|render|template|include|extends|layout|partial|import|require/i;
const COMPUTED_PART =
  /[$#@]\{[^{}\n]{0,100}\}|\{\{[^{}'"\n]{0,100}\}\}|<%[^%'"\n]{0,100}%>|%[sd]|\{\w*\}|\$\w+(?=[/.])|\$\(\w+\)/g;
// `'icons/' . $name . '.svg'` and `'icons/' + name`, whatever the language joins strings with.
const JOINED = /(?<=[/_-])['"] ?[.+~] ?(?:[^'"\n]{1,80}?[.+~] ?['"](?=[\w./-])|(?=[\w$]))/g;
const NOT_MARKUP = /<!--[^]*?(?:-->|$)|<textarea\b[^]{0,2000}?(?=<\/textarea)/g;
const WORD = /(?:[^\s'"`=,;:()[\]{}<>|&!\\]|\\(?=\w)|\{[\w,.]+\}|\[[\w.]+\]|\(\w+\)(?=\/)|:(?=\/\/)|<rootDir>)+/g;
const LONGEST_PATH = 300;

/** Keeps the length, so that places hold. */
function withGaps(text: string): string {
  const gap = (part: string): string => '*'.padEnd(part.length, '\0');
  return text
    .replace(COMPUTED_PART, gap)
    .replace(JOINED, (part) => (/['"]$/.test(part) ? gap(part) : '*'.padEnd(part.length)));
}

/** The paths in a command, or in a line of a file whose language we do not know. */
function inLine(line: string, offset: number | undefined, spread: Mention['spread'], isCommand: boolean): Mention[] {
  const takesStems = NAMES_BY_STEM.test(line);
  return [...withGaps(line).matchAll(/(?:[^&|;]|&(?!&))+/g)].flatMap(({ 0: command, index: start }) => {
    const words = [...command.matchAll(WORD)];
    if (isCommand && words.slice(0, 4).some(([word]) => READS_ONLY.test(path.posix.basename(word)))) return [];
    return words.flatMap(({ 0: word, index }, at): Mention | [] => {
      const before = words[at - 1]?.[0] ?? '';
      if (word.length > LONGEST_PATH || /^--(?:ignore|exclude)/.test(before)) return [];
      const isQuoted = /['"]/.test(command[index - 1] ?? '') && command[index - 1] === command[index + word.length];
      const isRun = RUNNER.test(before);
      if (!isCommand && !isQuoted && !isRun && !/[./]/.test(word)) return [];
      const isScope = /^(?:-[wpod]|--(?:watch|project|out\w*|out-dir)|cd|mkdir|tsc)$/.test(before);
      const isRoute = isQuoted && !isCommand && /^[\w-]+\/$/.test(word);
      return {
        text: word.replaceAll('\0', '').replaceAll('\\', '/'),
        offset: offset === undefined ? undefined : offset + start + index,
        role: isRun || (isQuoted && takesStems) ? 'path' : 'text',
        spread: isScope || isRoute ? 'never' : spread,
      };
    });
  });
}

export function inLines(text: string, start: number, isShell: boolean, keeps: Filter): Mention[] {
  const blank = (comment: string): string => comment.replace(/[^\n]/g, ' ');
  return [...text.replace(NOT_MARKUP, blank).matchAll(/[^\n]+/g)].flatMap(({ 0: line, index }) => {
    if (!keeps(line) || /^\s*(?:#(?![\w!{[])|\/\/ |\/?\*[* ])/.test(line)) return [];
    const spread = /exclude|ignore|^\s*(?:root|src_?dir|sonar\.\w+)\s*=/i.test(line) ? 'never' : 'mostly';
    const quoted = [...line.matchAll(/(?<=['"])[^'"\n]{1,200}\.\w+(?=['"])/g)]
      .filter(([name]) => name.includes(' '))
      .map(({ 0: name, index: at }): Mention => ({
        text: name,
        offset: start + index + at,
        role: 'text',
        spread: 'never',
      }));
    return [...inLine(line, start + index, spread, isShell), ...quoted];
  });
}

/** A string may be one path, or a command that holds some. */
export function inValue(whole: Mention, isCommand: boolean): Mention[] {
  const { text, offset, spread } = whole;
  const itself =
    text.length <= LONGEST_PATH && !text.includes('\n')
      ? [{ ...whole, text: withGaps(text).replaceAll('\0', '') }]
      : [];
  if (whole.role === 'import' || !/[\s=:,;|!'"(<]/.test(text)) return itself;
  const words = text.split('\n').flatMap((line) => inLine(line, undefined, isCommand ? spread : 'never', isCommand));
  return [
    ...(/\s/.test(text) ? itself.map((item): Mention => ({ ...item, spread: 'never' })) : itself),
    ...words.map((word) => ({ ...word, offset })),
  ];
}
