import { existsSync } from 'node:fs';
import path from 'node:path';
import { compareText } from '../collections';
import { glob } from '../libraries';

/** Does for `*.js` what cmd leaves undone. As in a Unix shell, a pattern that matches nothing stays as it is. */
export function expandWildcards(names: string[], cwd = '.'): string[] {
  return names.flatMap((name) => {
    if (!/[*?]/.test(name) || existsSync(path.resolve(cwd, name))) return name;
    const pattern = name.replaceAll(path.sep, '/');
    const cut = pattern.lastIndexOf('/', pattern.search(/[*?]/)) + 1;
    const folder = pattern.slice(0, cut);
    const options = { cwd: path.resolve(cwd, folder), onlyFiles: false, expandDirectories: false };
    const matches = glob().globSync(pattern.slice(cut).replace(/[()[\]{}!+@]/g, '\\$&'), options);
    return matches.length > 0 ? matches.map((match) => folder + match.replace(/\/$/, '')).sort(compareText) : name;
  });
}
