import path from 'node:path';
import { getOwn, remember } from '../collections';
import { closed } from '../detect/style/structure';
import { failure, messageOf, placeIn, type ErrorDetails } from '../errors';
import { withoutByteOrderMark } from '../files/decode';
import { readText } from '../files/read';
import { isStyle } from '../languages/language';
import { knownLanguageOf, languageOf } from '../languages/table';
import { cssModules, nodeCrypto } from '../libraries';
import { isInstalled, isUrl, relativeSlashed } from '../paths';
import { codeFrame } from '../position';
import { Resolver } from '../resolve/resolver';
import { compiledMap, identityMap, mapInUrl, splitMapComment, type PendingMap } from '../source-map';
import { preprocess, type Preprocessed } from './preprocess';

/** A stylesheet as plain CSS. */
export interface Sheet extends Preprocessed {
  file: string;
  /** Set for a CSS module: each of its names, to the classes or the value that it stands for. */
  names?: Record<string, string>;
  /** The modules that it takes classes or values from, which come before it. */
  composes: Sheet[];
}

export function isCssModule(file: string): boolean {
  return /\.module\.\w+$/i.test(file) && isStyle(knownLanguageOf(file));
}

/** The files that went into a sheet, and into those that it composes from. */
export function filesBehind(sheet: Sheet): string[] {
  const sheets = new Set([sheet]);
  for (const { composes } of sheets) for (const other of composes) sheets.add(other);
  return [...new Set([...sheets].flatMap(({ loaded }) => loaded))];
}

/** The map that a transform or a gulp plugin has left in a sheet. */
function mapInSheet(file: string, source: string): PendingMap | undefined {
  const map = mapInUrl(splitMapComment(source).url);
  const pathOf = (name: string): string => (isUrl(name) ? name : path.resolve(file, '..', map?.sourceRoot ?? '', name));
  return map && { ...map, sources: map.sources.map(pathOf) };
}

/** Turns stylesheets into plain CSS. A bundle and a joined stylesheet get the same local names from it. */
export class Sheets {
  private readonly plain = new Map<string, Promise<Sheet>>();
  private readonly scoped = new Map<string, Sheet>();

  constructor(
    private readonly resolver: Resolver,
    private readonly sourceMaps = false,
  ) {}

  /** `source` takes the place of the file's text. */
  of(file: string, source?: string): Promise<Sheet> {
    return isCssModule(file) ? this.asModule(file, [], source) : this.asPlain(file, source);
  }

  private asPlain(file: string, given: string | undefined): Promise<Sheet> {
    return remember(this.plain, file, async () => {
      const source = given ?? readText(file);
      const { compiler } = languageOf(file);
      const compiled = compiler
        ? await preprocess(this.resolver, compiler, file, source, this.sourceMaps)
        : {
            css: withoutByteOrderMark(source),
            loaded: [file],
            map: this.sourceMaps ? mapInSheet(file, source) : undefined,
          };
      return { file, ...compiled, composes: [] };
    });
  }

  /** `users` are the modules that led here. */
  private async asModule(file: string, users: string[], source?: string): Promise<Sheet> {
    const known = this.scoped.get(file);
    if (known) return known;
    const plain = await this.asPlain(file, source);
    const fail = (reason: string, cure: string, place: ErrorDetails = {}): never => {
      throw failure('CANNOT_COMPILE', `Cannot compile ${file}: ${reason}`, { file, ...place, cure });
    };
    if (users.includes(file))
      fail(`it composes from itself, through ${users.at(-1)}`, 'Move the shared classes to a third file.');
    const { postcss, values, localByDefault, extractImports, scope, extractICSS, replaceSymbols, replaceValueSymbols } =
      cssModules();
    const mark = this.markOf(file, plain.css);
    const stem = path
      .basename(file)
      .split('.')[0]
      .replace(/[^\w-]/g, '_')
      .replace(/^(?=[\d-]|$)/, '_');
    const generateScopedName = (name: string): string =>
      `${stem}_${name.replace(/[^\w\u0080-\uffff-]/g, '\\$&')}_${mark}`;
    let root;
    try {
      const plugins = [values(), localByDefault(), extractImports(), scope({ generateScopedName })];
      root = postcss(plugins).process(closed(plain.css), { from: file, map: false }).sync().root;
    } catch (error) {
      const {
        reason = messageOf(error),
        line,
        column = 1,
      } = error as { reason?: string; line?: number; column?: number };
      const isAsWritten = line !== undefined && !languageOf(file).compiler;
      return fail(
        reason,
        'Fix the stylesheet.',
        isAsWritten ? { line, column, frame: codeFrame(plain.css, { line, column }) } : {},
      );
    }
    const { icssImports, icssExports } = extractICSS(root);
    const replacements: Record<string, string> = {};
    const composes: Sheet[] = [];
    for (const [id, wanted] of Object.entries(icssImports)) {
      const place = placeIn(file, plain.css, languageOf(file).compiler ? -1 : plain.css.indexOf(id));
      const found = this.resolver.resolve(
        { id, kind: 'style', rule: languageOf(file).sheet?.rule },
        { file, dir: path.dirname(file) },
      );
      const other =
        typeof found === 'object'
          ? await this.asModule(found.file, [...users, file])
          : fail(`there is no stylesheet '${id}'`, 'Correct the path.', place);
      composes.push(other);
      for (const [placeholder, name] of Object.entries(wanted))
        replacements[placeholder] =
          getOwn(other.names, name) ?? fail(`'${id}' has no class or value '${name}'`, 'Correct the name.', place);
    }
    replaceSymbols(root, replacements);
    const names = Object.fromEntries(
      Object.entries(icssExports).map(([name, value]) => [name, replaceValueSymbols(value, replacements)]),
    );
    // Another caller may have got here first.
    return remember(this.scoped, file, () => {
      const { css, map } = root.toResult({
        to: file,
        map: this.sourceMaps && { inline: false, annotation: false, prev: false },
      });
      const own = map && compiledMap(plain.map ?? identityMap(file, plain.css), map.toJSON() as unknown as PendingMap);
      return { ...plain, css, map: own, names, composes };
    });
  }

  /** What makes a module's names its own, wherever the checkout lies: its path in its package, or with no package its text. */
  private markOf(file: string, css: string): string {
    const pkg = this.resolver.project.packages.around(path.dirname(file));
    const identity = pkg
      ? [pkg.name, isInstalled(file) && pkg.version, relativeSlashed(pkg.__dirname, file)]
      : [path.basename(file), css, /url\(/i.test(css) && path.basename(path.dirname(file))];
    return nodeCrypto().createHash('sha256').update(JSON.stringify(identity)).digest('hex').slice(0, 8);
  }
}
