import { extensionOf } from '../paths';
import type { StyleSyntax } from '../types';

/** `js` includes JSX; `unnamed` is a script with no file name, which may be any of the others. */
export type Dialect = 'js' | 'ts' | 'tsx' | 'unnamed';

export type Language = Dialect | StyleSyntax | 'coffee' | 'html' | 'vue' | 'json' | 'text' | 'binary';

const EXTENSIONS: Partial<Record<Language, string>> = {
  js: 'js mjs cjs jsx es6',
  ts: 'ts mts cts',
  tsx: 'tsx',
  json: 'json',
  coffee: 'coffee',
  css: 'css pcss postcss',
  scss: 'scss',
  sass: 'sass',
  less: 'less',
  stylus: 'styl stylus',
  html: 'html htm xhtml',
  vue: 'vue',
  text: 'svg txt md markdown csv tsv xml yaml yml toml graphql gql glsl vert frag wgsl vtt webmanifest gltf',
  binary:
    'png apng jpg jpeg gif webp avif bmp ico cur tif tiff heic jxl woff woff2 ttf otf eot ' +
    'mp3 mp4 m4a mov ogg oga ogv opus wav flac aac webm pdf zip gz wasm node glb',
};

const LANGUAGES = new Map<string, Language>(
  Object.entries(EXTENSIONS).flatMap(([language, names]) =>
    names.split(' ').map((name): [string, Language] => [`.${name}`, language as Language]),
  ),
);

export function knownLanguageOf(file: string): Language | undefined {
  return LANGUAGES.get(extensionOf(file));
}

/** Like Node, takes a file with an unknown extension for JavaScript. */
export function languageOf(file: string): Language {
  return knownLanguageOf(file) ?? 'js';
}

export function isScript(language: Language | undefined): language is Dialect {
  return language === 'js' || language === 'ts' || language === 'tsx' || language === 'unnamed';
}

export function isTypeScript(language: Language | undefined): boolean {
  return language === 'ts' || language === 'tsx';
}

export function isStyle(language: Language | undefined): language is StyleSyntax {
  return (
    language === 'css' || language === 'scss' || language === 'sass' || language === 'less' || language === 'stylus'
  );
}

export function isMarkup(language: Language | undefined): language is 'html' | 'vue' {
  return language === 'html' || language === 'vue';
}

export function isAsset(language: Language | undefined): language is 'binary' | 'text' {
  return language === 'binary' || language === 'text';
}
