import path from 'node:path';
import { remember } from '../../collections';
import { declaresPackageOf } from '../../conventions/table';
import { parentOf } from '../../files/tree';
import { isAsset } from '../../languages/language';
import { knownLanguageOf, languageOf } from '../../languages/table';
import { isPathSpecifier } from '../../paths';
import { locator, type Position } from '../../position';
import type { Project } from '../../resolve/project';
import { Resolver } from '../../resolve/resolver';
import type { Warn } from '../../types';
import type { Cause, GraphFile } from '../model';
import { slashed, stemOf } from '../path-index';
import { isConfigName } from './contexts';
import { Hints, standsFor } from './hints';
import { isHidden, kindOfHolder, textOf } from './searched-files';
import { loadsOf, type Load } from './loads';
import { mentionsInOther, mentionsInProse, mentionsInSource } from './mentions';
import { NamedFolders } from './named-folders';
import { Signs } from './signs';
import { Targets } from './targets';
import type { Mention } from './words';

/** A file that no entry reaches, but that something suggests is used. */
export interface PossiblyUsed extends Cause {
  file: string;
}

// Below this size, finding a file's edges costs less than asking whether they matter.
const LARGE = 20_000;

/** Follows everything that suggests a use, outwards from the files that are reached. */
export class Evidence {
  readonly possiblyUsed = new Map<string, Cause>();
  /** Set it to learn every file that speaks for a possibly used one, which takes longer. */
  causes?: Map<string, Cause[]>;
  /** What nothing has spoken for so far. */
  readonly unclaimed: Set<string>;
  private readonly resolver: Resolver;
  private readonly targets: Targets;
  private readonly signs: Signs;
  private readonly byStem = new Map<string, string[]>();
  private readonly folders: NamedFolders<() => Cause>;
  private readonly waiting: string[] = [];

  /** `sources` are the files that could be listed, and `reached` maps real paths to some of `all`, the graph's files. */
  constructor(
    private readonly project: Project,
    private readonly root: string,
    sources: string[],
    private readonly reached: Map<string, GraphFile>,
    all: readonly GraphFile[],
    private readonly warn: Warn,
  ) {
    this.unclaimed = new Set(sources.filter((file) => !reached.has(project.tree.realPath(file))));
    this.resolver = new Resolver(project, { goal: 'survey', prefersSources: true });
    this.targets = new Targets(project, root, sources);
    this.folders = new NamedFolders(root, this.targets, all);
    this.signs = new Signs(this.unclaimed, this.folders.open());
    for (const file of this.unclaimed) remember(this.byStem, stemOf(slashed(file)), (): string[] => []).push(file);
  }

  /** `others` are the project's remaining files. */
  gather(others: string[]): void {
    for (const [file, { links }] of this.reached)
      this.readSource(file, new Set(links.map(({ specifier }) => specifier)));
    for (const file of others) if (!this.reached.has(file)) this.readOther(file);
    const hints = new Hints(this.project, this.root);
    for (const file of this.unclaimed) {
      const reason = hints.reasonFor(file);
      if (reason) this.claim(file, () => ({ reason }));
    }
    this.readWaiting();
    for (const { files, cause } of this.folders.take()) {
      for (const file of files) this.claim(file, cause);
      this.readWaiting();
    }
  }

  /** What a file outside the graph loads. */
  loadsOf(file: string, source = textOf(file, this.warn)): Load[] {
    return source === undefined ? [] : loadsOf(this.resolver, file, source, languageOf(file));
  }

  private get isSettled(): boolean {
    return this.unclaimed.size === 0 && !this.causes;
  }

  private claim(file: string, cause: () => Cause): void {
    this.causes?.get(file)?.push(cause());
    if (!this.unclaimed.delete(file)) return;
    this.possiblyUsed.set(file, cause());
    if (this.causes) this.causes.set(file, [cause()]);
    else this.signs.drop(file);
    this.waiting.push(file);
  }

  private readWaiting(): void {
    for (let next = 0; next < this.waiting.length; next++) this.readUnreached(this.waiting[next], 'possibly used');
    this.waiting.length = 0;
  }

  private readUnreached(file: string, standing: string): void {
    if (this.isSettled) return;
    const source = textOf(file, this.warn) ?? '';
    const loads = source.length < LARGE || this.showsSigns(file, source, () => true) ? this.loadsOf(file, source) : [];
    for (const { file: target, line, column } of loads) {
      this.folders.noteLoad(file, target);
      this.claim(target, () => ({ reason: `a ${standing} file loads it`, from: file, line, column }));
    }
    this.readSource(file, new Set(loads.map(({ specifier }) => specifier)), source);
  }

  private readSource(file: string, followed: Set<string>, given?: string): void {
    if (this.isSettled) return;
    for (const other of this.byStem.get(stemOf(slashed(file))) ?? [])
      if (standsFor(file, other))
        this.claim(other, () => ({ reason: 'it is a variant or the source of a used file', from: file }));
    if (knownLanguageOf(file)?.readByTools) return this.readOther(file);
    const language = languageOf(file);
    const source = given ?? textOf(file, this.warn);
    // An SVG may show another image.
    if (source === undefined || (isAsset(language) && !/href=["'](?!#|data:)/.test(source))) return;
    const manifests = this.project.packages.above(parentOf(file));
    const isDeclared = (id: string): boolean => !isPathSpecifier(id) && declaresPackageOf(manifests, id);
    if (!this.showsSigns(file, source, (id) => !followed.has(id) && !isDeclared(id))) return;
    const mentions = mentionsInSource(file, source, language, (text) => this.signs.showIn(text));
    this.follow(
      file,
      source,
      mentions.filter(({ text, role }) => !followed.has(text) && !(role === 'import' && isDeclared(text))),
    );
  }

  private showsSigns(file: string, source: string, isOpen: (text: string) => boolean): boolean {
    if (!languageOf(file).dialect) return this.signs.showInText(source);
    return this.signs.showInCode(source, isOpen, isConfigName(path.basename(file)));
  }

  private readOther(file: string): void {
    if (this.isSettled) return;
    const language = knownLanguageOf(file);
    // Hidden sources and declarations are never listed, so what they load must stay too.
    if (language && !language.readByTools)
      return this.readUnreached(file, isHidden(this.root, file) ? 'hidden' : 'declaration');
    const kind = kindOfHolder(file);
    const text = kind && textOf(file, this.warn);
    if (!text || (kind === 'other' && !this.signs.showInText(text))) return;
    this.follow(
      file,
      text,
      kind === 'prose' ? mentionsInProse(text) : mentionsInOther(file, text, (line) => this.signs.showIn(line)),
    );
  }

  private follow(from: string, source: string, mentions: Mention[]): void {
    const locate = locator(source);
    const seen = new Set<string>();
    for (const mention of mentions) {
      const { text, role, spread, offset } = mention;
      if (seen.size === seen.add(`${role} ${spread} ${text}`).size) continue;
      const cause = (reason: string): (() => Cause) => {
        let known: Cause | undefined;
        const place = (): Position => locate(offset ?? Math.max(0, source.indexOf(text.split('*')[0])));
        return () => (known ??= { reason, from, ...place() });
      };
      const shown = text.replace(/^\*\/(?=.)|^\.\/(?=\.)/, '');
      const naming = cause(role === 'import' ? `the import '${text}' leads nowhere else` : `'${shown}' may name it`);
      const showsSign = this.signs.showIn(text);
      for (const file of showsSign ? this.targets.files(mention, from) : []) this.claim(file, naming);
      if (spread === 'always' || (spread === 'mostly' && showsSign))
        this.folders.add(mention, from, cause(`'${shown}' may name a folder or pattern that holds it`));
    }
  }
}
