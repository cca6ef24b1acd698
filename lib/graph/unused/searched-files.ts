// The files whose text may tell of a use.
import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { decodeText, looksBinary } from '../../files/decode';
import { borrowBytes } from '../../files/read';
import { childOf } from '../../files/tree';
import { knownLanguageOf } from '../../languages/table';
import { ancestorsOf, isInside } from '../../paths';
import type { Project } from '../../resolve/project';
import type { Warn } from '../../types';
import { cannotSee, homeAmong, visibleFiles } from '../project-files';

const STATE_OF_TOOL =
  /^\.(?:git|hg|svn|yarn|pnp.*|cache|parcel-cache|turbo|next|nuxt|output|svelte-kit|angular|idea|history|venv|tap|nyc_output|changeset)$/;
/** These list files without using them. */
const LISTS_FILES =
  /ignore$|[-.]lock\b|^lock\.|shrinkwrap|^CODEOWNERS|^\.git|^\.editorconfig|^\.size|suppressions|baseline|^\..*[-_]todo\b|^\.betterer|^coverage|^lcov|\.(?:map|snap|log|patch|diff|tsbuildinfo|depstream|partial|pot?|sum|csv|tsv|ndjson)$|cache$/i;
const PROSE = /\.(?:md|markdown|txt|rst|adoc)$|^(?:README|LICEN[CS]E|CHANGELOG|CHANGES|HISTORY|AUTHORS|NOTICE|TODO)\b/;
const LONGEST_TEXT = 16 << 20;

/** The folder of the package that holds `dir`, or else of its repository. */
export function rootAround({ packages, basedir }: Project, dir: string): string {
  const home = homeAmong(packages.above(dir))?.__dirname;
  const near = ancestorsOf(dir).slice(0, 3);
  return (
    home ??
    near.find(
      (above) =>
        existsSync(childOf(above, '.git')) || (above === basedir && near.length === 3 && above !== path.dirname(above)),
    ) ??
    dir
  );
}

/** Every file under a root, hidden ones too, and the settings of the repository around it. */
export function filesAround({ tree }: Project, root: string, warn: Warn): string[] {
  const above = ancestorsOf(root);
  const top = above.findIndex((dir) => existsSync(childOf(dir, '.git')));
  const outer = above.slice(1, top + 1).flatMap((dir) => [dir, path.join(dir, '.github', 'workflows')]);
  const settings = outer.flatMap((dir) => tree.namesIn(dir).map((name) => childOf(dir, name)));
  return [...visibleFiles(root, (name) => !STATE_OF_TOOL.test(name), warn), ...settings];
}

export function isHidden(root: string, file: string): boolean {
  return file.includes(`${path.sep}.`, root.length) || !(file.startsWith(root) && isInside(root, file));
}

/** How a file that is no source is read, if at all. */
export function kindOfHolder(file: string): 'prose' | 'other' | undefined {
  const name = path.basename(file);
  if (LISTS_FILES.test(name) && name !== 'CMakeLists.txt') return undefined;
  if (!PROSE.test(name) || name === 'CMakeLists.txt') return 'other';
  return /\.(?:md|markdown)$/.test(name) && !/^(?:changelog|changes|history)/i.test(name) ? 'prose' : undefined;
}

/** Nothing for what is no text. A file that cannot be read gets a warning, since it may use others. */
export function textOf(file: string, warn: Warn): string | undefined {
  if (knownLanguageOf(file)?.binary) return undefined;
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats?.isFile() || stats.size > LONGEST_TEXT) return undefined;
    const bytes = borrowBytes(file);
    return looksBinary(bytes) ? undefined : decodeText(bytes, file);
  } catch {
    warn(cannotSee(file));
    return undefined;
  }
}
