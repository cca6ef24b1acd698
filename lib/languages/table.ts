import { extensionOf } from '../paths';
import { coffeescript } from './coffeescript';
import { css } from './css';
import { binary, json, svg, text } from './data';
import { html } from './html';
import { javascript } from './javascript';
import type { Language } from './language';
import { less } from './less';
import { sass, scss } from './sass';
import { stylus } from './stylus';
import { tsx, typescript } from './typescript';
import { vue } from './vue';

export const LANGUAGES: readonly Language[] = [
  javascript,
  typescript,
  tsx,
  coffeescript,
  css,
  scss,
  sass,
  less,
  stylus,
  html,
  vue,
  json,
  text,
  svg,
  binary,
];

const BY_EXTENSION = new Map(
  LANGUAGES.flatMap((language) => language.extensions.map((extension) => [extension, language] as const)),
);

export function knownLanguageOf(file: string): Language | undefined {
  return BY_EXTENSION.get(extensionOf(file));
}

/** Like Node, takes a file with an unknown extension for JavaScript. */
export function languageOf(file: string): Language {
  return knownLanguageOf(file) ?? javascript;
}
