import { fstatSync, writeSync } from 'node:fs';
import { remember } from '../collections';
import type { DiscoveredEntry } from '../graph/discover/discover';
import { firstFew, printable, shortPath } from '../messages';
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

/** One line for each reason, with a few of its files. */
export function describeEntries(entries: DiscoveredEntry[]): string {
  const byReason = new Map<string, string[]>();
  for (const { reason, file } of entries) remember(byReason, reason, (): string[] => []).push(shortPath(file));
  const lines = [...byReason].map(([reason, files]) => `\n  ${printable(reason)}: ${firstFew(files, 3)}`);
  return `took ${entries.length} ${entries.length === 1 ? 'entry' : 'entries'} (module-graph entries lists them all)${lines.sort().join('')}`;
}
