import { fstatSync, realpathSync, statSync, writeSync } from 'node:fs';
import path from 'node:path';
import { remember } from '../collections';
import { failure } from '../errors';
import { discoverIn, type DiscoveredEntry } from '../graph/discover/discover';
import { projectFiles } from '../graph/project-files';
import { isAsset } from '../languages/language';
import { languageOf } from '../languages/table';
import { firstFew, printable, shortPath } from '../messages';
import type { Project } from '../resolve/project';
import type { Warn } from '../types';
import type { FileRow } from '../walk/module';
import { isPipe } from './output';

const SOCKET_WAIT_MS = 300;
// Some shells there have such pipes too, and a program takes longer to start.
const WINDOWS_WAIT_MS = 3000;

/** A terminal, or the null device. */
export function hasNoInput(): boolean {
  return fstatSync(0).isCharacterDevice();
}

/** A shell's pipe goes one way. On Windows, a program that starts this one gives it one that goes both. */
function isOneWay(): boolean {
  try {
    return writeSync(0, Buffer.alloc(0)) < 0;
  } catch {
    return true;
  }
}

/** A program that starts this one gives it a channel whether or not it means to write, so there only data can tell. */
export async function hasPipedRows(): Promise<boolean> {
  const input = fstatSync(0);
  if (input.isCharacterDevice()) return false;
  if (input.isFIFO() || input.isFile()) return true;
  const isWindowsPipe = isPipe(0);
  const waitsForEnd = isWindowsPipe && isOneWay();
  const { stdin } = process;
  await new Promise((resolve) => {
    if (!waitsForEnd) setTimeout(resolve, isWindowsPipe ? WINDOWS_WAIT_MS : SOCKET_WAIT_MS).unref();
    stdin.once('readable', resolve).once('end', resolve);
  });
  if (stdin.readableLength === 0) stdin.destroy();
  return stdin.readableLength > 0;
}

/** A folder stands for every source file in it. */
export function expandEntry(entry: string, warn: Warn, keepsLinks = false): FileRow[] | [string] {
  if (!statSync(entry, { throwIfNoEntry: false })?.isDirectory()) return [entry];
  const files = projectFiles(keepsLinks ? entry : realpathSync.native(entry), warn).filter(
    (file) => !isAsset(languageOf(file)),
  );
  if (files.length > 0) return inWalkOrder(files.map((file) => ({ file })));
  throw failure('NO_ENTRY', `The directory ${entry} holds no source files`, {
    cure: 'Name an entry file, or a folder of sources.',
  });
}

/** Pages and outer stylesheets come first, since they tell how the files that they load resolve. */
function inWalkOrder<T extends { file: string }>(entries: T[]): T[] {
  const rank = ({ file }: T): number =>
    languageOf(file).page ? 0 : languageOf(file).sheet ? file.split(path.sep).length : 1;
  return entries
    .map((entry) => ({ entry, rank: rank(entry) }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ entry }) => entry);
}

export function discoveredEntries(dir: string, project: Project): DiscoveredEntry[] {
  const entries = discoverIn(project, dir);
  if (entries.some(({ noparse }) => !noparse)) return inWalkOrder(entries);
  throw failure(
    'NO_ENTRY',
    `Found no entry for ${shortPath(path.resolve(dir))}: no main file, page, test or framework that we know`,
    { cure: 'Name the entry files or folders after the question, or with --entry.' },
  );
}

/** One line for each reason, with a few of its files. */
export function describeEntries(entries: DiscoveredEntry[]): string {
  const byReason = new Map<string, string[]>();
  for (const { reason, file } of entries) remember(byReason, reason, (): string[] => []).push(shortPath(file));
  const lines = [...byReason].map(([reason, files]) => `\n  ${printable(reason)}: ${firstFew(files, 3)}`);
  return `took ${entries.length} ${entries.length === 1 ? 'entry' : 'entries'} (module-graph entries lists them all)${lines.sort().join('')}`;
}
