// Notes the modules that a transform loads, and where their names led.
import Module from 'node:module';
import path from 'node:path';
import { listOf, remember } from '../../collections';
import { ancestorsOf, installedPackageOf, isInstalled } from '../../paths';
import { inputOf, statsOf } from '../inputs';
import { caller, noteTouch, noting, unnoted, type Caller, type Observation } from './observation';
import { wrapping, type Patch } from './patch';
import { updateImports } from './process';
import { codeOfImports, codeOfLoaded, isKnownModule, loadingOf, touchOf, touchOfCode } from './trace';

type Parent = { filename?: string | null } | null | undefined;

const loader = Module as unknown as { _resolveFilename(id: string, parent: Parent, isMain: boolean): string };

/** The nearest package.json tells a file's format, and what its `#` names mean. */
function manifestsOf(file: string): string[] {
  const all = isInstalled(file) ? [] : ancestorsOf(path.dirname(file)).map((dir) => path.join(dir, 'package.json'));
  return all.slice(0, all.findIndex(statsOf) + 1 || undefined);
}

/** Node's resolver for `import` asks about the folder of a package, or about the file that it has found. */
export function noteImport(observation: Observation, file: string, by: string | undefined): void {
  const isFile = statsOf(file)?.isFile();
  const manifests = isFile ? manifestsOf(file) : [path.join(file, 'package.json')];
  for (const input of [inputOf('kind', file), ...manifests.map((manifest) => inputOf('content', manifest))])
    noteTouch(observation, observation.trace.touch(input), by);
  if (!isFile) return;
  if (!codeOfImports.has(file)) updateImports();
  const code = require.cache[file]?.loaded
    ? codeOfLoaded(file)
    : remember(codeOfImports, file, () => touchOfCode(file, true));
  noteTouch(observation, code, by);
}

/** Node reads an imported file at once, unless it has it already. */
export function noteOpened({ trace }: Observation, file: string): void {
  const code = codeOfImports.get(file);
  if (code) trace.reloaded.add(code.module);
}

export function isForImport({ through }: Caller): boolean {
  return through.some((name) => name.startsWith('node:internal/modules/esm/'));
}

/** In Node 20 that resolver keeps the binding's function. It only shows the file, as it takes its real path. */
function importsOfNode20(): Patch {
  return wrapping(path, 'resolve', (call, [file, ...more]) => {
    noting((observation) => {
      const by = more.length === 0 && typeof file === 'string' && path.isAbsolute(file) && caller();
      if (!by || by.through[0] !== 'node:fs' || !isForImport(by)) return;
      const installed = installedPackageOf(file);
      const folders = installed
        ? ancestorsOf(path.dirname(by.file ?? file)).map((dir) => path.join(dir, 'node_modules', installed.name))
        : [];
      for (const asked of [...folders, ...listOf(installed?.dir), file]) noteImport(observation, asked, by.file);
    });
    return call();
  });
}

function noteSpecifier(observation: Observation, id: string, parent: Parent, paths: unknown): void {
  const from = parent?.filename ?? undefined;
  if (from === undefined || Module.isBuiltin(id)) return;
  const input = inputOf('specifier', from, id, ...(Array.isArray(paths) ? paths.map(String) : []));
  noteTouch(observation, observation.trace.touch(input), from);
}

function fileOf(id: string, parent: Parent): string | undefined {
  try {
    return loader._resolveFilename(id, parent, false);
  } catch {
    return undefined;
  }
}

function noteLoad(observation: Observation, id: string, parent: Parent): void {
  if (Module.isBuiltin(id)) return;
  const from = parent?.filename ?? undefined;
  const file = fileOf(id, parent);
  // No other file can take the place of one that is named in full. That spares a warm run most lookups.
  const named = path.resolve(path.dirname(from ?? ''), id);
  if (file !== named && !(file === `${named}.js` && isInstalled(file)))
    noteSpecifier(observation, id, parent, undefined);
  if (file === undefined) return;
  const cached = require.cache[file];
  // For an `import`, Node puts a module in its cache before it loads it.
  const isNew = !cached || (!cached.loaded && !parent && !isKnownModule(file));
  const code = isNew ? loadingOf(file) : codeOfLoaded(file);
  if (isNew) for (const manifest of manifestsOf(file)) code.module.add(touchOf(inputOf('content', manifest)));
  noteTouch(observation, code, from);
}

export function modulePatches(): Patch[] {
  let loading: unknown;
  return [
    ...(parseInt(process.versions.node) < 22 ? [importsOfNode20()] : []),
    wrapping(Module, '_load', (call, [id, parent]) => {
      noting((observation) => noteLoad(observation, (loading = String(id)), parent as Parent));
      return call();
    }),
    wrapping(Module, '_resolveFilename', (call, [id, parent, , options]) => {
      noting((observation) => {
        if (id !== loading || options) noteSpecifier(observation, String(id), parent as Parent, Object(options).paths);
        loading = undefined;
      });
      // The specifier stands for the paths that are tried.
      return unnoted(call);
    }),
  ];
}
