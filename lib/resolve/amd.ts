import path from 'node:path';
import { listOf } from '../collections';
import { detectAmdConfigs } from '../detect/script/amd';
import { Script } from '../detect/script/script';
import { failure, inFile } from '../errors';
import { readText } from '../files/read';
import type { FileTree } from '../files/tree';

import { isUrl } from '../paths';
import type { Edge } from '../types';
import type { AmdModuleName, Table } from './amd-config';
import { Project } from './project';
import { found, type Origin, type Resolution } from './types';
import { findByUrl } from './url';

/** Options, and the folder that their `baseUrl` starts from. */
export interface PlacedOptions {
  options: Table;
  dir: string;
}

function optionsInFile(file: string): Table[] {
  const source = readText(file);
  const options = inFile(file, source, () => detectAmdConfigs(new Script(source)));
  if (options.length > 0) return options;
  throw failure('INVALID_OPTION', `${file} holds no RequireJS configuration`, {
    file,
    cure: 'Write it as JSON, or as require.config({ ... }) with an object literal.',
  });
}

/** An r.js build file's own options come after those of its `mainConfigFile`. */
function withMainConfig({ options, dir }: PlacedOptions): PlacedOptions[] {
  const mains = listOf(options.mainConfigFile).map((name) => path.resolve(dir, String(name)));
  const app = typeof options.appDir === 'string' ? path.resolve(dir, options.appDir) : undefined;
  const inherited = mains.flatMap((file) =>
    optionsInFile(file).map((main) => ({ options: main, dir: app ?? path.dirname(file) })),
  );
  const start = mains.slice(0, 1).map((file) => ({ options: { baseUrl: '.' }, dir: path.dirname(file) }));
  return [...start, ...inherited, { options, dir: app ?? dir }];
}

/** Reads `opts.requireConfig`, a file or an object, without running it. */
export function givenAmdOptions(
  given: string | Table | undefined,
  basedir: string,
): { layers: PlacedOptions[]; dir: string } {
  const file = typeof given === 'string' ? path.resolve(basedir, given) : undefined;
  const dir = file ? path.dirname(file) : basedir;
  const all = file ? optionsInFile(file) : (listOf(given) as Table[]);
  return { layers: all.flatMap((options) => withMainConfig({ options, dir })), dir };
}

/** For `plugin!resource` this finds the resource; the plugin has an edge of its own. */
export function resolveAmd(
  tree: FileTree,
  id: string,
  { name: parent, config }: AmdModuleName,
  origin: Origin,
): Resolution {
  const [plugin, resource] = id.split('!') as [string, string?];
  const wanted = resource ?? plugin;
  if (wanted === '' || isUrl(wanted)) return 'external';
  const name = config.normalize(wanted, parent);
  const locations = config.locations(name);
  if (wanted.startsWith('.')) locations.push(path.resolve(origin.dir, wanted));
  const endings =
    resource === undefined
      ? /\.js$/i.test(name)
        ? ['', '.js']
        : ['.js']
      : ['', `.${path.posix.basename(plugin)}`, '.js'];
  const file = locations
    .flatMap((place) => (isUrl(place) ? [] : endings.map((ending) => place + ending)))
    .find((candidate) => tree.isFile(candidate));
  if (file !== undefined) return { file, amd: { name, config }, leaf: resource !== undefined && !file.endsWith('.js') };
  return resource !== undefined || locations.some(isUrl) ? 'external' : undefined;
}

/** `data-main` names a module, whose folder is the `baseUrl` unless the page has set one. */
export function resolveAmdMain(project: Project, { id, base }: Pick<Edge, 'id' | 'base'>, origin: Origin): Resolution {
  const { amd } = origin;
  const configured = amd?.config.hasBase ? resolveAmd(project.tree, id, amd, origin) : undefined;
  if (configured) return configured;
  const file = findByUrl(project, /\.js(?:\?|$)/i.test(id) ? id : `${id}.js`, origin, { base });
  if (file === undefined || !amd) return found(file);
  const config = amd.config.hasBase ? amd.config : amd.config.with({ baseUrl: '.' }, path.dirname(file));
  return { file, amd: config.nameOf(file) };
}
