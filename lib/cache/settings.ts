import { readdirSync } from 'node:fs';
import path from 'node:path';
import { remember } from '../collections';
import { parentOf } from '../files/tree';
import { digestOf, digestOfValue, stateOf } from './digest';
import type { Environment } from './environment';

const SETTINGS_NAME = new RegExp(
  [
    /^\..*rc(?:\.\w+)?$|\.config\.|^\.env(?:\.|$)|^\.babelignore$|^\.editorconfig$/,
    /^(?:package|[tj]sconfig.*|browserslist-stats)\.json$|^browserslist$/,
    /^(?:package-lock\.json|npm-shrinkwrap\.json|yarn\.lock|pnpm-lock\.yaml|bun\.lockb?)$/,
  ]
    .map(({ source }) => source)
    .join('|'),
);
const SCRIPT = /\.[cm]?[jt]s$/;

function settingsIn(dir: string): string[] {
  try {
    const entries = readdirSync(dir, { withFileTypes: true });
    const found = entries.filter((entry) => !entry.isDirectory() && SETTINGS_NAME.test(entry.name));
    return found.map(({ name }) => path.join(dir, name)).sort();
  } catch {
    // A transform cannot list it either.
    return [];
  }
}

/** The files in which transforms look for their settings, without telling anybody. */
export class Settings {
  readonly files: string[] = [];
  private readonly digests = new Map<string, string>();

  constructor(private readonly environment: Environment) {}

  /** Stands for those in a folder and in all above it. */
  above(dir: string): string {
    return remember(this.digests, dir, () => {
      const outer = parentOf(dir) === dir ? '' : this.above(parentOf(dir));
      const files = settingsIn(dir);
      return files.length === 0 ? outer : digestOfValue([outer, files.map((file) => this.of(file))]);
    });
  }

  of(file: string): string {
    this.files.push(file);
    return file + (SCRIPT.test(file) ? this.environment.withCode(file) : digestOf(stateOf(file)));
  }
}
