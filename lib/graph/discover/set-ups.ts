// The files that a test runner loads before each test.
import path from 'node:path';
import { isRecord, listOf } from '../../collections';
import { isInside } from '../../paths';
import { settingsUnder } from '../../resolve/settings';
import { fileNamed, matchingFiles, matchingFrom, rootsIn, type Home } from './named-files';

export interface SetUp {
  file: string;
  /** It sets up the tests under this folder. */
  dir: string;
  /** Or just these, where the runner's settings pick them. */
  tests?: string[];
}

const SETS_UP =
  /^(?:setupFiles\w*|setupTestFrameworkScriptFile|global(?:Setup|Teardown)|supportFile|testEnvironment|snapshotSerializers|require|import|file|helpers)$/;
const RUNNERS = /jest|vite|mocha|\bava\b|\btap|cypress|playwright|jasmine|^package\.json$/;
const RUNS_TESTS = /(?:^|[\s/])(?:mocha|tape?|ava|jasmine|uvu|--test)(?:\s|$)/;
const PRELOAD = /(?:^|\s)(?:-r|--require|--import|--file)[ =]['"]?([^\s'"]+)/g;

export function setUpsInSettings(home: Home, config: string, settings: unknown): SetUp[] {
  if (!RUNNERS.test(path.basename(config))) return [];
  const roots = rootsIn(config, settings);
  return settingsUnder(settings).flatMap(({ value: holder }) => {
    if (!isRecord(holder) || !Object.keys(holder).some((key) => SETS_UP.test(key))) return [];
    const [own] = rootsIn(config, { root: holder.root, rootDir: holder.rootDir });
    const dirs = [...listOf(own), ...roots, path.dirname(config), home.pkg.__dirname];
    const strings = (value: unknown): string[] => listOf(value).filter((item) => typeof item === 'string');
    const filesOf = (text: string): string[] =>
      /[*{]/.test(text)
        ? dirs.flatMap((dir) => matchingFrom(home, dir, text.replace(/^<rootDir>\//, '')))
        : fileNamed(home, text, dirs);
    const tests = strings(holder.testMatch ?? holder.include).flatMap(filesOf);
    return Object.entries(holder)
      .flatMap(([key, value]) => (SETS_UP.test(key) ? strings(value).flatMap(filesOf) : []))
      .map((file) => ({ file, dir: own ?? home.pkg.__dirname, tests }));
  });
}

/** Those that a script preloads, and those that a runner takes by their names. */
export function setUpsOfPackage(home: Home): SetUp[] {
  const { scripts, __dirname: dir } = home.pkg;
  const commands = Object.values(isRecord(scripts) ? scripts : {}).filter((text) => RUNS_TESTS.test(String(text)));
  const preloaded = commands.flatMap((text) =>
    [...String(text).matchAll(PRELOAD)].flatMap(([, name]) => fileNamed(home, name, [dir])),
  );
  return [...preloaded, ...matchingFiles(home, ['src/{setupTests,test-setup}.*'])].map((file) => ({ file, dir }));
}

/** Each set-up file with its tests. A pattern also reaches into inner packages, whose files a home does not list. */
export function testsBySetUp(
  setUps: SetUp[],
  allTests: string[],
  homeOf: (file: string) => string | undefined,
): Map<string, Set<string>> {
  const result = new Map<string, Set<string>>();
  const files = new Set(setUps.map(({ file }) => file));
  for (const { file, dir, tests = [] } of setUps) {
    const under = allTests.filter(
      (test) => isInside(dir, test) && (tests.length === 0 || homeOf(test) !== homeOf(file)),
    );
    result.set(
      file,
      new Set([...(result.get(file) ?? []), ...[...tests, ...under].filter((test) => !files.has(test))]),
    );
  }
  return result;
}
