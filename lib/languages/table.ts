import { extensionOf } from '../paths';
import { astro } from './astro';
import { coffeescript } from './coffeescript';
import { css } from './css';
import { binary, json, svg, text } from './data';
import { flow } from './flow';
import { html } from './html';
import { javascript } from './javascript';
import type { Language } from './language';
import { less } from './less';
import { mdx } from './mdx';
import { sass, scss } from './sass';
import { stylus } from './stylus';
import { svelte } from './svelte';
import { tsx, typescript } from './typescript';
import { vue } from './vue';

export const LANGUAGES: readonly Language[] = [
  javascript,
  typescript,
  tsx,
  flow,
  coffeescript,
  css,
  scss,
  sass,
  less,
  stylus,
  html,
  vue,
  svelte,
  astro,
  mdx,
  json,
  text,
  svg,
  binary,
];

const BY_EXTENSION = new Map(
  LANGUAGES.flatMap((language) => language.extensions.map((extension) => [extension, language] as const)),
);

const BY_NAME = new Map(LANGUAGES.map((language) => [language.name, language]));

const CLAIMANTS = LANGUAGES.filter(({ claims }) => claims);

export function knownLanguageOf(file: string): Language | undefined {
  return BY_EXTENSION.get(extensionOf(file));
}

export function languageNamed(name: string): Language {
  return BY_NAME.get(name) ?? javascript;
}

/** Like Node, takes a file with an unknown extension for JavaScript. */
export function languageOf(file: string): Language {
  return knownLanguageOf(file) ?? javascript;
}

/** The language that a file is in, where its text or its project tells more than its name. */
export function languageOfSource(named: Language, source: string, liesUnder: (marker: string) => boolean): Language {
  return CLAIMANTS.find((claimant) => claimant.claims?.(named, source, liesUnder)) ?? named;
}
