import path from 'node:path';
import { isAsset, isCode } from '../../languages/language';
import { knownLanguageOf } from '../../languages/table';
import { stemOf } from '../path-index';
import { LISTS_FOLDER } from './contexts';

const NAME = /[\w\u0080-\uffff+-]+/g;
// Each stretch between two quotes, whether or not it is a string, so that a stray quote hides nothing.
const QUOTED = /['"`}]([^'"`\s]{1,300})(?=['"`]|\$\{)/g;
const ENDS_IN_EXTENSION = /\.([a-zA-Z]\w{1,5})(?![\w(.])/g;
const TAKES_PATH =
  /(?:join|resolve|require|from|import|dir|folder|path|static|glob|load|serve|copy|src|set|views|templates|plugins)[^;]{0,80}$/i;

function firstNameOf(file: string): string {
  return stemOf(path.basename(file)).match(NAME)?.[0] ?? '';
}

/** Counts of names. */
class Bag extends Map<string, number> {
  count(name: string, step: number): void {
    const count = (this.get(name) ?? 0) + step;
    if (count > 0) this.set(name, count);
    else this.delete(name);
  }
}

/** Tells the texts that may name one of some files. Most name none of them, and need no parser. */
export class Signs {
  private readonly names = new Bag();
  private readonly extensions = new Bag();
  private readonly folders: Set<string>;

  /** `folders` are those that a text may name as a whole. */
  constructor(files: Iterable<string>, folders: string[]) {
    for (const file of files) this.count(file, 1);
    this.folders = new Set(folders.map(firstNameOf));
  }

  drop(file: string): void {
    this.count(file, -1);
  }

  /** For a word or a line. */
  showIn(text: string): boolean {
    return this.hasName(text, true) || /\*|[}'"][\w.-]{0,30}?\.\w+['"`]|%[sd]/.test(text);
  }

  /** For a whole text that is no script. */
  showInText(text: string): boolean {
    return this.hasName(text, true) || this.hasPattern(text);
  }

  /** `isOpen` tells that a text is no specifier which leads somewhere already. */
  showInCode(source: string, isOpen: (text: string) => boolean, isConfig: boolean): boolean {
    if (LISTS_FOLDER.test(source) || this.hasPattern(source)) return true;
    for (const { 1: text, index } of source.matchAll(QUOTED)) {
      const last = text.slice(text.lastIndexOf('/', text.length - 2) + 1);
      if (!this.hasName(/[*$]|[-_]$/.test(text) ? text : last, true)) continue;
      const isPath = isConfig || /[./]/.test(text) || TAKES_PATH.test(source.slice(Math.max(0, index - 100), index));
      if (isPath && isOpen(text)) return true;
    }
    // A path may stand anywhere in a command or a long template.
    for (const { 0: extension, index } of source.matchAll(ENDS_IN_EXTENSION)) {
      if (!knownLanguageOf(`a${extension}`)) continue;
      const before = source.slice(Math.max(0, index - 200), index).split(/[\s'"`=(]/);
      const word = before[before.length - 1] + extension;
      const hasSpaces = source[index - word.length + extension.length - 1] === ' ' && isAsset(knownLanguageOf(word));
      if (
        this.hasName(hasSpaces ? before.slice(-5).join(' ') : path.posix.basename(word), false) &&
        (hasSpaces || isOpen(word))
      )
        return true;
    }
    return false;
  }

  /** A pattern that ends in the extension of one of the files. */
  private hasPattern(text: string): boolean {
    for (const [, mark, extension] of text.matchAll(/([*}]|%[sd]|['"](?=\.))[\w.-]{0,30}?\.([a-z]\w{1,5})['"`\s)]/g)) {
      const isPicky = mark === '*' || isAsset(knownLanguageOf(`a.${extension}`));
      if (isPicky && (this.extensions.has(extension) || (mark === '*' && isCode(knownLanguageOf(`a.${extension}`)))))
        return true;
    }
    return /\*\.\w+\.\{/.test(text);
  }

  private hasName(text: string, withFolders: boolean): boolean {
    return (text.toLowerCase().match(NAME) ?? []).some((word) => {
      const name = word.length > 1 && word[0] === '_' ? word.slice(1) : word;
      return this.names.has(name) || (withFolders && this.folders.has(name));
    });
  }

  private count(file: string, step: number): void {
    this.names.count(firstNameOf(file), step);
    this.extensions.count(path.extname(file).slice(1), step);
  }
}
