import { Script } from '../detect/script/script';
import { settingsIn } from '../detect/script/settings';
import { readText } from '../files/read';
import { knownLanguageOf } from '../languages/table';
import { jsonc, yaml } from '../libraries';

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

/** What a script, JSON or YAML file sets. A file that cannot be read sets nothing; the walk reports it if it is an entry. */
export function readSettings(file: string, cwd: string): unknown {
  try {
    const source = readText(file);
    const { dialect } = knownLanguageOf(file) ?? {};
    if (!dialect) return parseSettings(source);
    return settingsIn(new Script(source, dialect), file, cwd);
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
