import { existsSync, statSync } from 'node:fs';
import path from 'node:path';
import { Script } from '../detect/script/script';
import { settingsIn } from '../detect/script/settings';
import { readText } from '../files/read';
import { knownLanguageOf } from '../languages/table';
import { jsonc, yaml } from '../libraries';
import { isInstalled } from '../paths';

const IMPORTED_ENDINGS = ['', '.js', '.ts', '.mjs', '.mts', '.cjs', '.cts', '.json'];
/** A configuration that imports the program itself would otherwise have all of it parsed. */
const MOST_FILES = 30;

/** A value of a configuration, with the keys that lead to it. */
export interface Setting {
  keys: string[];
  value: unknown;
}

/** The value of a JSON or YAML text; nothing if it is neither. */
export function parseSettings(text: string): unknown {
  try {
    return /^\s*[{[/]/.test(text) ? jsonc().parse(text) : yaml().load(text);
  } catch {
    return undefined;
  }
}

/** The file of a relative import. A configuration runs in Node or through a compiler, and has no aliases. */
function importedFile(id: string, from: string): string | undefined {
  const target = path.resolve(from, '..', id);
  const stems = [target, target.replace(/\.[cm]?js$/, ''), path.join(target, 'index')];
  const candidates = stems.flatMap((stem) => IMPORTED_ENDINGS.map((ending) => stem + ending));
  return candidates.find((file) => existsSync(file) && statSync(file).isFile());
}

/**
 * What a script, JSON or YAML file sets, with the scripts that it imports. A file that cannot be read sets nothing; the
 * walk reports it if it is an entry.
 */
export function readSettings(file: string, cwd: string, seen = new Set([file])): unknown {
  try {
    const source = readText(file);
    const { dialect } = knownLanguageOf(file) ?? {};
    if (!dialect) return parseSettings(source);
    const script = new Script(source, dialect);
    const imported = script.edges().edges.flatMap(({ id, kind }) => {
      const other =
        id.startsWith('.') && (kind === 'import' || kind === 'require' || kind === 'dynamic') && importedFile(id, file);
      const isRead =
        other &&
        !isInstalled(path.relative(cwd, other)) &&
        path.basename(other) !== 'package.json' &&
        seen.size < MOST_FILES;
      return isRead && seen.size < seen.add(other).size ? [readSettings(other, cwd, seen)].flat() : [];
    });
    return [...settingsIn(script, file, cwd), ...imported];
  } catch {
    return undefined;
  }
}

/** Every value in the settings, outermost first. Lists add no key. */
export function settingsUnder(root: unknown): Setting[] {
  const settings: Setting[] = [{ keys: [], value: root }];
  const seen = new Set<unknown>();
  for (const { keys, value } of settings) {
    // YAML can make a value part of itself.
    if (typeof value !== 'object' || seen.size === seen.add(value).size) continue;
    if (Array.isArray(value)) for (const item of value) settings.push({ keys, value: item });
    else for (const [key, item] of Object.entries(value ?? {})) settings.push({ keys: [...keys, key], value: item });
  }
  return settings;
}
