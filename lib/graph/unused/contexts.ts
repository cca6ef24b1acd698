// What the keys and calls around a string say about it.
import type { ScriptString } from '../../detect/script/strings';
import type { Mention } from './words';

const LEAVES_OUT =
  /exclude|ignore|^(?:collectCoverageFrom|description|keywords|lint-staged|nano-staged|del|rm(?:Sync)?|rimraf|unlink\w*)$/i;
// These say where a tool looks or writes, and not that anything is used.
const SETS_SCOPE =
  /coverage|external|^(?:\$?alias(?:es)?|paths|imports|moduleNameMapper|module(?:s|Directories|Paths)|includes?|content|purge|watch\w*|references|out(?:put|dir)?|dest|workspaces|packages|directories|repository|overrides|updates|clean)$/i;
const NAMES_BASE =
  /^(?:(?:source|src|project|base|root|type)[-_]?(?:roots?|dirs?|url)|roots?|context|cwd|working-directory)$/i;
const HOLDS_PATH =
  /dir|folder|path|file|public|publish|static|src|source|asset|resource|from|input|entr|command|template|view|route|page|plugin|migrat|seed|function|content|base|code|spec|include/i;
const CHECKER =
  /lint|prettier|biome|codecov|sonar|knip|labeler|renovate|dependabot|cspell|^[tj]sconfig|^typedoc|dependency-cruiser/i;
const CONFIG = /config|conf\b|rc\b|webpack|rollup|^gatsby-|^(?:gulp|grunt|knex|plop)file\./i;
const TAKES_FOLDER = /dir|folder|\wpaths?$|static|glob|load|serve$|copy|^(?:src|set|cp|mv)$|views|templates|plugins/i;
/** The calls that take in each file of a folder. */
export const LISTS_FOLDER = /read-?dir|require-?(?:dir|all|index)|auto-?load|commandDir/i;
const READS_FOLDER = new RegExp(`^(?:${LISTS_FOLDER.source})`, 'i');

/** Its tool reads files without using them. */
export function isChecker(name: string): boolean {
  return CHECKER.test(name);
}

export function isConfigName(name: string): boolean {
  return CONFIG.test(name);
}

export function holdsCommand(keys: string[]): boolean {
  return keys.some((key) => /^(?:(?:\w+_)?script|run|command|cmd|exec|args|task)s?$/i.test(key));
}

/** `name` is that of the file. Gives nothing for a value that is left out. */
export function spreadInSettings(keys: string[], text: string, name: string): Mention['spread'] | undefined {
  // A script's name is free, and its command tells what it does.
  const telling = keys[0] === 'scripts' ? [] : keys;
  const key = telling.at(-1) ?? '';
  if (text.startsWith('!') || telling.some((outer) => LEAVES_OUT.test(outer))) return undefined;
  if (isChecker(name)) return keys.includes('files') && !name.includes('sconfig') ? undefined : 'never';
  if (READS_FOLDER.test(key)) return 'always';
  const isWord =
    !/[/*]/.test(text) && !holdsCommand(keys) && !HOLDS_PATH.test(key) && !TAKES_FOLDER.test(key) && key !== text;
  return isWord || NAMES_BASE.test(key) || telling.slice(-2).some((outer) => SETS_SCOPE.test(outer))
    ? 'never'
    : 'mostly';
}

export function spreadInProgram({ text, role, keys }: ScriptString): Mention['spread'] {
  const key = keys.at(-1) ?? '';
  if (role === 'import' || keys.includes('alias') || LEAVES_OUT.test(key)) return 'never';
  if (READS_FOLDER.test(key)) return 'always';
  // In a program, a plain word is seldom a folder.
  return role === 'path' || /^\.\.?\/|\*/.test(text) || TAKES_FOLDER.test(key) ? 'mostly' : 'never';
}
