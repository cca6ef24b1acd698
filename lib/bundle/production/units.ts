// The modules that the library gets: our compiled files, and small ones of our own that carry a link's meaning.
import path from 'node:path';
import { getOwn, mapIn, remember } from '../../collections';
import { shortDigest } from '../../digest';
import { isPathSpecifier, relativeSlashed } from '../../paths';
import { identityMap, encodedMap, mapInUrl, rebasedMap, splitMapComment, type SourceMap } from '../../source-map';
import { SPLIT_AT } from '../site/fetching';
import { BASE, type SiteLinks, type SiteRequest } from '../site/links';
import type { Linkage, Shape } from '../types';
import type { Demand } from './demand';
import { NAMESPACE_OF } from './prepare';

/** A file of a production build. */
export interface MergedFile {
  /** Goes into the ids of its units. */
  key: string;
  file: string;
  source: string;
  shape: Shape;
  linkage?: Linkage;
  /** The expressions that give an ES module the packer's globals. */
  provided?: Record<string, string>;
  site?: SiteLinks;
  demand: Demand;
  isPure: boolean;
  /** A specifier that is missing here was not needed. `false` and `undefined` are as in a row's `deps`. */
  links: Map<string, MergedFile | false | undefined>;
}

export type LoadKind = 'import' | 'require' | 'dynamic';

export interface Unit {
  /** It holds no path, and its ending tells the library how to import CommonJS. */
  id: string;
  kind: Shape['kind'];
  code: string;
  map?: SourceMap;
  /** The number of lines before the file's own. */
  addedLines?: number;
  hasSideEffects: boolean;
  /** The file that it is, or stands before. */
  file?: MergedFile;
  /** A string is left to the packer's `require`, or to the engine's `import()`. */
  resolve(specifier: string, how: LoadKind): Unit | string;
}

const quoted = JSON.stringify;

/** Before a specifier, it asks for an ES module that only runs the file. */
const RUNNER_OF = '\0run ';

/** Old TypeScript reads `default` without asking for `__esModule`. */
const WITH_OWN_DEFAULT =
  'var m = require("."); module.exports = m && !m.__esModule && m.default !== void 0 ? Object.create(m, { __esModule: { value: true }, default: { value: m.default } }) : m;';

function endingOf({ kind, interop }: Shape): string {
  return kind !== 'module' ? 'cjs' : interop === 'node' || interop === 'nodeLive' ? 'mjs' : 'js';
}

/** The specifiers that a module loads for their effects, or to pass their names on. */
function passingLinksOf({ exports, stars, needs }: Linkage): Set<string> {
  return new Set([...Object.values(exports).flatMap(({ from }) => from ?? []), ...stars, ...(needs?.bare ?? [])]);
}

/** An index file whose own code is not needed, with only what is asked of it. */
function reducedIndex({ demand, links }: MergedFile, linkage: Linkage): string {
  const statements = new Map(linkage.imports.map((id) => [id, new Set<string>()]));
  for (const [name, ids] of demand.passed) {
    const origin = getOwn(linkage.exports, name);
    const clause = !origin
      ? '*'
      : origin.name === undefined
        ? `* as ${quoted(name)}`
        : `{ ${quoted(origin.name)} as ${quoted(name)} }`;
    for (const id of ids) statements.get(id)?.add(`export ${clause} from ${quoted(id)};`);
  }
  return Array.from(
    statements,
    ([id, texts]) => [...texts].join('') || (links.has(id) ? `import ${quoted(id)};` : ''),
  ).join('');
}

export class Units {
  readonly byId = new Map<string, Unit>();
  /** The specifiers that are left to the packer, with their values for `deps`. */
  readonly externals = new Map<string, false | undefined>();
  /** The files that a site loads with `import()`, by the id of the unit that stands for each. */
  readonly splitAt = new Map<string, string>();
  private readonly requests = new Map<MergedFile, Map<string, SiteRequest>>();
  private readonly effects = new Map<MergedFile, boolean>();

  /** `dir` is the folder of the merged rows' file. */
  constructor(
    private readonly dir: string,
    private readonly sourceMaps: boolean,
    /** The files that are not in the entry's chunk. */
    private readonly apart: ReadonlySet<MergedFile>,
  ) {}

  of(file: MergedFile): Unit {
    return remember(this.byId, `file${file.key}.${endingOf(file.shape)}`, (id) => {
      const { source, shape, linkage, demand, provided = {} } = file;
      const unit = { id, kind: shape.kind, file, hasSideEffects: this.hasSideEffects(file) };
      const resolve: Unit['resolve'] = (specifier, how) => this.targetOf(file, specifier, how);
      const opening = this.importsInOrder(file);
      if (shape.kind === 'module' && linkage && !demand.isActive)
        return { ...unit, code: `${opening}${reducedIndex(file, linkage)}export {};`, resolve };
      const { code, url } = splitMapComment(source);
      const globals = Object.keys(provided).map((name) => `import ${name} from ${quoted(`\0${name}`)};`);
      const tail = shape.kind === 'module' ? `\n;${globals.join('')}export {};` : '';
      const map = this.sourceMaps ? this.mapOf(file, code, url) : undefined;
      if (!opening) return { ...unit, code: code + tail, map, resolve };
      const shifted = map && { ...map, mappings: `;${map.mappings}` };
      return { ...unit, code: `${opening}\n${code}${tail}`, map: shifted, addedLines: 1, resolve };
    });
  }

  /** What an `import` gets. A module that had to become CommonJS is still an ES module to its importers. */
  imported(file: MergedFile, importer?: MergedFile): Unit {
    const { kind } = file.shape;
    if (kind === 'module') return this.of(file);
    if (file.linkage) {
      const names = Object.keys(file.linkage.exports).map((name) => quoted(name));
      const more = file.linkage.open || file.linkage.stars.length > 0 ? 'export * from ".";' : '';
      const isOpen = file.linkage.open && !names.includes('"default"');
      const code = `export { ${isOpen ? [...names, 'default'] : names} } from "."; ${more}`;
      const isApart = importer && this.apart.has(importer);
      return this.synthetic(
        `facade${isApart ? 'Apart' : ''}${file.key}.js`,
        code,
        () => this.of(file),
        this.hasSideEffects(file),
        isApart || !this.apart.has(file) ? file : undefined,
      );
    }
    return importer?.shape.interop === 'none'
      ? this.synthetic(`default${file.key}.cjs`, WITH_OWN_DEFAULT, () => this.of(file), this.hasSideEffects(file), file)
      : this.of(file);
  }

  /** It stands in its importer's chunk, since another chunk would run it as it loads. */
  runnerOf(unit: Unit, importer?: MergedFile): Unit {
    const host = importer && this.apart.has(importer) ? importer : undefined;
    return this.synthetic(`run${host ? 'Apart' : ''}_${unit.id}.js`, 'import ".";', () => unit, true, host);
  }

  /** What a file asks of a site's loader, by the specifier that the library got for each. */
  requestsOf(file: MergedFile): Map<string, SiteRequest> {
    return mapIn(this.requests, file);
  }

  /** A unit of our own. */
  synthetic(id: string, code: string, resolve: Unit['resolve'], hasSideEffects = true, file?: MergedFile): Unit {
    return remember(this.byId, id, () => ({
      id,
      kind: id.endsWith('.cjs') ? 'data' : 'module',
      code,
      resolve,
      hasSideEffects,
      file,
    }));
  }

  /** The library keeps the order of ES modules, but may run CommonJS out of turn. So an ES module runs each such file. */
  private importsInOrder({ shape, linkage, links }: MergedFile): string {
    const ids = shape.kind === 'module' ? (linkage?.imports.filter((id) => links.has(id)) ?? []) : [];
    const needsRunner = (id: string): boolean => {
      const target = links.get(id);
      return !target || (target.shape.kind !== 'module' && this.hasSideEffects(target));
    };
    if (!ids.some(needsRunner)) return '';
    return ids.map((id) => `import ${quoted(needsRunner(id) ? RUNNER_OF + id : id)};`).join('');
  }

  /** Its sources are named from the folder of the merged rows. */
  private mapOf({ file, shape }: MergedFile, code: string, url: string | undefined): SourceMap | undefined {
    if (shape.kind === 'data') return undefined;
    const own = mapInUrl(url);
    const map = own?.sourcesContent?.[0] ? own : encodedMap(identityMap(path.basename(file), code), code);
    return rebasedMap(map, path.resolve(path.dirname(file), map.sourceRoot ?? ''), this.dir);
  }

  /** The library drops a pure index file with all behind it, so one that leads to an effect counts as having it. */
  private hasSideEffects(file: MergedFile): boolean {
    const { isPure, linkage, links, shape } = file;
    if (!isPure) return shape.kind !== 'data';
    return remember(this.effects, file, () => {
      this.effects.set(file, false);
      const passesOn =
        linkage && (linkage.stars.length > 0 || Object.values(linkage.exports).some(({ from }) => from !== undefined));
      return [...(passesOn ? passingLinksOf(linkage) : [])].some((id) => {
        const target = links.get(id);
        return target ? this.hasSideEffects(target) : links.has(id);
      });
    });
  }

  private targetOf(importer: MergedFile, specifier: string, how: LoadKind): Unit | string {
    const { links, provided, shape } = importer;
    if (specifier.startsWith(RUNNER_OF))
      return this.runnerOf(this.targetOf(importer, specifier.slice(RUNNER_OF.length), 'import') as Unit, importer);
    if (specifier.startsWith(NAMESPACE_OF)) {
      const target = this.targetOf(importer, specifier.slice(NAMESPACE_OF.length), 'import') as Unit;
      const id = `namespace_${target.id}.${endingOf({ ...shape, kind: 'module' })}`;
      return this.synthetic(id, 'export * as namespace from ".";', () => target, true, target.file);
    }
    if (specifier.startsWith(SPLIT_AT)) {
      const id = specifier.slice(SPLIT_AT.length);
      const [unit, target] = [this.targetOf(importer, id, 'import') as Unit, links.get(id)];
      this.splitAt.set(unit.id, target ? target.file : importer.file);
      return unit;
    }
    if (importer.site && specifier.startsWith('depstream:') && !links.has(specifier)) {
      if (specifier === BASE) return specifier;
      const key = `@${shortDigest(importer.key + specifier)}`;
      this.requestsOf(importer).set(key, { file: importer.file, request: specifier });
      return key;
    }
    const expression = specifier[0] === '\0' ? getOwn(provided, specifier.slice(1)) : undefined;
    if (expression !== undefined)
      return this.synthetic(
        `global${importer.key}_${specifier.slice(1)}.js`,
        `export default ${expression};`,
        (id, kind) => this.targetOf(importer, id, kind),
        false,
        importer,
      );
    if (how === 'dynamic') return specifier;
    const target = links.get(specifier);
    if (target) return how === 'import' ? this.imported(target, importer) : this.of(target);
    if (how === 'import' && !links.has(specifier)) return this.synthetic('unneeded.js', 'export {};', String, false);
    // browserify tells an external file by its path from the row's file.
    const relative = (): string =>
      relativeSlashed(this.dir, path.resolve(path.dirname(importer.file), specifier)).replace(/^(?!\.\.\/)/, './');
    const key = isPathSpecifier(specifier) && !path.isAbsolute(specifier) ? relative() : specifier;
    this.externals.set(key, links.has(specifier) ? target : false);
    if (how === 'require') return key;
    // The library would load it before all else.
    return this.synthetic(
      `external_${Buffer.from(key).toString('hex')}.cjs`,
      'module.exports = require(".");',
      () => key,
    );
  }
}
