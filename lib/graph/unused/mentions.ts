// What may be a path in each kind of file.
import path from 'node:path';
import { isRecord } from '../../collections';
import { Script } from '../../detect/script/script';
import { stringsIn } from '../../detect/script/strings';
import { StyleTokenizer } from '../../detect/style/tokens';
import { SourceError } from '../../errors';
import { isAsset, type Block, type Language } from '../../languages/language';
import { knownLanguageOf } from '../../languages/table';

import { parseSettings, settingsUnder } from '../../resolve/settings';
import { holdsCommand, isChecker, isConfigName, spreadInProgram, spreadInSettings } from './contexts';
import { inLines, inValue, type Filter, type Mention } from './words';

// A larger script is built or vendored, and its tree would cost more than the rest of the answer.
const LONGEST_PARSED = 100_000;

function inScript({ source, language: { dialect }, offset: start }: Block, name: string, keeps: Filter): Mention[] {
  if (!dialect || source.length > LONGEST_PARSED) return inLines(source, start, false, keeps);
  return stringsIn(new Script(source, dialect)).flatMap((string) => {
    const { text, offset, role, keys } = string;
    const spread =
      isConfigName(name) && role !== 'import' ? spreadInSettings(keys, text, name) : spreadInProgram(string);
    return spread && (spread === 'always' || keeps(text))
      ? inValue({ text, offset: start + offset, role, spread }, false)
      : [];
  });
}

function inSheet({ source, language: { sheet }, offset }: Block): Mention[] {
  const mentions: Mention[] = [];
  const tokens = sheet && new StyleTokenizer(source, sheet);
  let rule = '';
  for (let token; (token = tokens?.next());) {
    const { type, value, start } = token;
    if (type === 'at-word' || value === ';' || type === 'newline') rule = value;
    const role = /^@(?:import|use|forward|require)$/.test(rule) ? 'import' : 'text';
    if (type === 'string' || type === 'url' || (type === 'word' && role === 'import'))
      mentions.push(
        ...inValue(
          { text: value, offset: offset + start, role, spread: rule === '@source' ? 'never' : 'mostly' },
          false,
        ),
      );
  }
  return mentions;
}

/** The strings of a source. Its comments do not count. */
export function mentionsInSource(file: string, source: string, language: Language, keeps: Filter): Mention[] {
  if (isAsset(language)) return inLines(source, 0, false, keeps).map((mention) => ({ ...mention, spread: 'never' }));
  try {
    const outline = language.outline?.(source, knownLanguageOf);
    const blocks = outline?.blocks ?? [{ source, language, offset: 0 }];
    const inBlocks = blocks.flatMap((block) =>
      block.language.sheet ? inSheet(block) : inScript(block, path.basename(file), keeps),
    );
    if (!outline) return inBlocks;
    const starts = [0, ...blocks.map(({ offset, source: text }) => offset + text.length)];
    const markup = starts.flatMap((start, index) =>
      inLines(source.slice(start, blocks[index]?.offset), start, false, keeps),
    );
    // An address such as `/admin` is a route.
    return [
      ...inBlocks,
      // A key of an import map is a name that leads elsewhere.
      ...markup
        .filter(({ text }) => !Object.hasOwn(outline.importMap?.imports ?? {}, text))
        .map((item): Mention => (item.text.includes('*') ? item : { ...item, spread: 'never' })),
    ];
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return inLines(source, 0, false, keeps);
  }
}

function inSettings(settings: unknown, name: string, keeps: Filter): Mention[] {
  return settingsUnder(settings).flatMap(({ keys, value }) => {
    const key = keys.at(-1) ?? '';
    // A key may be a path too, as in the `browser` field.
    const texts = [value, /\.\w+$|^\.\//.test(key) && key].filter((text) => typeof text === 'string');
    return texts.flatMap((text) => {
      const spread = keeps(text) && spreadInSettings(keys, text, name);
      return spread ? inValue({ text, role: 'text', spread: text === key ? 'never' : spread }, holdsCommand(keys)) : [];
    });
  });
}

/** Our own baselines and rows name files without using them. */
function isOurOutput(settings: unknown): boolean {
  const has = (value: unknown, ...keys: string[]): boolean => isRecord(value) && keys.every((key) => key in value);
  const first: unknown = Array.isArray(settings) ? settings[0] : undefined;
  return has(settings, 'version', 'unused') || has(first, 'id', 'deps') || has(first, 'file', 'reason');
}

/** The paths in a file that is neither a source nor prose. */
export function mentionsInOther(file: string, text: string, keeps: Filter): Mention[] {
  const name = path.basename(file);
  const settings = /\.(?:json[c5]?|ya?ml|webmanifest)$|^\.\w+rc$/.test(name) ? parseSettings(text) : undefined;
  if (typeof settings === 'object' && settings !== null)
    return isOurOutput(settings) ? [] : inSettings(settings, name, keeps);
  const isShell = text.startsWith('#!') || /\.(?:sh|bash|bat|cmd|ps1|mk)$|^[^.]+$|^Dockerfile/.test(name);
  const mentions = inLines(text, 0, isShell, keeps);
  return isChecker(name) ? mentions.map((mention) => ({ ...mention, spread: 'never' })) : mentions;
}

const EMBEDS =
  /(?<=^import\b[^\n'"]{0,200}['"]|\b(?:src|file|path)=['"]?|^<<< |^layout: *['"]?|\{%-? *include(?:_relative)? +['"]?|\b(?:node|tsx|ts-node|bun|deno run) +(?:--?\S{1,40} +){0,4})[\w@~./-]+/gm;

/** Prose uses only what it embeds or tells the reader to run. */
export function mentionsInProse(text: string): Mention[] {
  const fences = [...text.matchAll(/^ *```/gm)].map(({ index }) => index);
  let passed = 0;
  return [...text.matchAll(EMBEDS)].flatMap(({ 0: word, index }): Mention | [] => {
    while (fences[passed] < index) passed++;
    const isExample = passed % 2 === 1 && /['"]/.test(text[index - 1]);
    return isExample || !/[./]\w/.test(word) ? [] : { text: word, offset: index, role: 'text', spread: 'never' };
  });
}
