// Notes the files that a transform reads, lists, asks about and writes.
import fs, { type Stats } from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { inputOf, type FileInputKind } from '../inputs';
import { isForImport, noteImport, noteOpened } from './modules';
import { caller, noteDoubt, noteInput, noteWrite, noting, temporaryPrefixes, type Observation } from './observation';
import { bindingOf, wrapping, type Patch } from './patch';

type Note = (observation: Observation, file: string, values: unknown[]) => void;

const { O_WRONLY, O_RDWR, O_CREAT, O_TRUNC } = fs.constants;
const STATS_FIELD = /^(?:size|ino|(?:[amc]|birth)time)/;
/** Babel asks for a file's time only to learn whether to read it again. A fresh checkout would never be warm. */
const BABEL = /[\\/]node_modules[\\/]@babel[\\/]core[\\/]/;

/** Gives nothing for a descriptor. */
function pathFrom(value: unknown): string | undefined {
  if (value instanceof URL) return value.protocol === 'file:' ? fileURLToPath(value) : undefined;
  if (typeof value !== 'string' && !(value instanceof Uint8Array)) return undefined;
  const name = typeof value === 'string' ? value : Buffer.from(value).toString();
  return path.resolve(name.replace(/^\\\\\?\\(?=\w:)/, ''));
}

const asks =
  (kind: FileInputKind): Note =>
  (observation, file) =>
    noteInput(observation, inputOf(kind, file));
const [lists, listsAll, probes] = (['listing', 'tree', 'kind'] as const).map(asks);
const reads: Note = (observation, file) => {
  noteOpened(observation, file);
  noteInput(observation, inputOf('content', file));
};
const writes: Note = (observation, file) => noteWrite(observation, file);
const writesSecond: Note = (observation, _file, values) => noteWrite(observation, pathFrom(values[1]) as string);
const nothing: Note = () => undefined;

const makesTemporary: Note = (_observation, prefix, [given]) =>
  void (/[\\/](?:X{6})?$/.test(String(given)) || temporaryPrefixes.add(prefix.replace(/X{6}$/, '')));

const opens: Note = (observation, file, values) => {
  const flags = Number(values[1]);
  if (!(flags & (O_WRONLY | O_TRUNC))) reads(observation, file, values);
  if (flags & (O_WRONLY | O_RDWR | O_CREAT)) noteWrite(observation, file);
};

const copies: Note = (observation, file, values) => {
  reads(observation, file, values);
  writesSecond(observation, file, values);
};

const moves: Note = (observation, file, values) => {
  noteWrite(observation, file);
  writesSecond(observation, file, values);
};

const asksForLoader: Note = (observation, file) => {
  const by = caller();
  if (isForImport(by)) noteImport(observation, file, by.file);
  else noteInput(observation, inputOf('kind', file));
};

const named = (names: string, note: Note): [string, Note][] => names.split(' ').map((name) => [name, note]);

const OF_BINDING = new Map([
  ...named('open openFileHandle readFileUtf8', opens),
  ...named('ReadFileJob internalModuleReadJSON getFormatOfExtensionlessFile', reads),
  ...named('stat existsSync', probes),
  ...named('lstat readlink', asks('link')),
  ...named('realpath', asks('realPath')),
  ...named('access', (observation, file, [, mode]) =>
    noteInput(observation, inputOf('access', file, String(mode ?? 0))),
  ),
  ...named('readdir', lists),
  ...named('readdirRecursive', listsAll),
  ...named('internalModuleStat', asksForLoader),
  ...named('writeFileUtf8 WriteFileJob mkdir rmdir rmSync unlink chmod chown lchown utimes lutimes', writes),
  ...named('copyFile cpSyncOverrideFile', copies),
  ...named('link symlink cpSyncCopyDir CpDirJob', writesSecond),
  ...named('rename', moves),
  ...named('mkdtemp mkstemp', makesTemporary),
  ...named('cpSyncCheckPaths legacyMainResolve', nothing),
]);

function before(holder: object, name: string, note: Note): Patch {
  return wrapping(holder, name, (call, values) => {
    noting((observation) => {
      // Some versions of Node put the binding itself first.
      const file = pathFrom(values[0]) ?? (name === 'internalModuleStat' ? pathFrom(values[1]) : undefined);
      if (file !== undefined) note(observation, file, values);
    });
    return call();
  });
}

/** A size or a time counts only if it is looked at. */
function watchedStats(stats: unknown, file: string | undefined): unknown {
  if (!(stats instanceof Object) || file === undefined) return stats;
  const get = (target: object, key: string | symbol): unknown => {
    const name = typeof key === 'string' ? STATS_FIELD.exec(key)?.[0] : undefined;
    if (name)
      noting((observation) => {
        const field = inputOf('field', file, name.replace('time', 'timeMs'));
        noteInput(observation, BABEL.test(caller().file ?? '') ? inputOf('content', file) : field);
      });
    return Reflect.get(target, key);
  };
  return new Proxy(stats, { get });
}

function ofStats(holder: object, name: string): Patch {
  return wrapping(holder, name, (call, values) => {
    const file = noting(() => pathFrom(values[0]));
    const callback = values.at(-1);
    if (file !== undefined && typeof callback === 'function')
      values[values.length - 1] = (error: unknown, ...rest: Stats[]): unknown =>
        callback(error, ...rest.map((stats) => watchedStats(stats, file)));
    const result = call();
    if (file === undefined) return result;
    return result instanceof Promise ? result.then((stats) => watchedStats(stats, file)) : watchedStats(result, file);
  });
}

/** Node 26 runs `fs.readFile` and `fs.writeFile` as jobs, whose path the binding shows only for promises. */
function ofJobs(binding: Record<string, unknown>): Patch[] {
  let isNoted = false;
  const ofCallback = (name: string, note: Note): Patch[] => [
    before(fs, name, note),
    wrapping(fs, name, (call) => {
      isNoted = true;
      try {
        return call();
      } finally {
        isNoted = false;
      }
    }),
  ];
  const ofJob = (name: string, verb: string): Patch =>
    wrapping((binding[name] as { prototype?: object } | undefined)?.prototype, 'run', (call) => {
      noting((observation) => {
        if (!isNoted && caller().through[0] === 'node:fs')
          noteDoubt(observation, `${verb} a file through a function that it took before the build started`);
      });
      return call();
    });
  return [
    ...ofCallback('readFile', reads),
    ...ofCallback('writeFile', writes),
    ofJob('ReadFileJob', 'reads'),
    ofJob('WriteFileJob', 'writes'),
  ];
}

export function filePatches(): Patch[] {
  const binding = bindingOf('fs');
  const unknown =
    (name: string): Note =>
    (observation) =>
      noteDoubt(observation, `uses ${name} of fs, which cannot be observed`);
  const opensFolder: Note = (observation, file, values) =>
    (Object(values[1]).recursive ? listsAll : lists)(observation, file, values);
  return [
    ...ofJobs(binding),
    ...Object.keys(binding)
      .filter((name) => OF_BINDING.has(name) || /^[a-z]/.test(name))
      .map((name) => before(binding, name, OF_BINDING.get(name) ?? unknown(name))),
    ...[fs, fs.promises].flatMap((holder) => [
      ...['stat', 'statSync', 'lstat', 'lstatSync'].map((name) => ofStats(holder, name)),
      ...['opendir', 'opendirSync'].map((name) => before(holder, name, opensFolder)),
    ]),
    before(fs, 'openAsBlob', reads),
  ];
}
