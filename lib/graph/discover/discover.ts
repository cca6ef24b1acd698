import { closeSync, openSync, readSync } from 'node:fs';
import path from 'node:path';
import { compareText, firstUses, isRecord, memoized, remember } from '../../collections';
import { conventionsOf, declares } from '../../conventions/table';
import { failure } from '../../errors';
import { readText } from '../../files/read';
import { childOf, parentOf } from '../../files/tree';
import { isCode } from '../../languages/language';
import { knownLanguageOf } from '../../languages/table';
import { isInside, relativeSlashed } from '../../paths';
import { isDeclarationFile } from '../../resolve/declarations';
import { Project, type ResolveOptions } from '../../resolve/project';
import { readSettings, settingsUnder } from '../../resolve/settings';
import type { Package } from '../../types';
import { homeAmong, isFixture, isProject, isSourceOrAsset, isTestOrStory, visibleFiles } from '../project-files';
import {
  filesInCommands,
  filesInDocuments,
  filesInSettings,
  filesWithoutModules,
  matchingFiles,
  publishedFiles,
  type Home,
} from './named-files';
import { setUpsInSettings, setUpsOfPackage, testsBySetUp, type SetUp } from './set-ups';

/** A file at which a project starts. It can be written to the walker as it is. */
export type DiscoveredEntry = {
  file: string;
  /** What makes it one, such as `package.json`, `tests` or `Next.js`. */
  reason: string;
  /** It is used as it is, such as a fixture or a served file, so what it names is not followed. */
  noparse?: true;
};

const SETTINGS_IN_MANIFEST = ['jest', 'ava', 'mocha', 'tap', 'tsup', 'prisma', 'browserify', 'nodemonConfig'];
const WHOLE_PAGE = /<(?:!doctype|html|head|body|script)\b/i;

function isToolFolderOrFile(name: string): boolean {
  return /^\.(?:storybook|vitepress|github)$|rc(?:\.|$)|\.(?:json|ya?ml|[cm]?[jt]s)$/.test(name);
}

function isExecutable(file: string): boolean {
  const start = Buffer.alloc(2);
  try {
    const descriptor = openSync(file, 'r');
    readSync(descriptor, start);
    closeSync(descriptor);
  } catch {
    return false;
  }
  return start.toString() === '#!';
}

/** Adds the package's set-up files to `setUps`. */
function entriesOf(home: Home, setUps: SetUp[]): DiscoveredEntry[] {
  const { project, pkg, names } = home;
  const dir = pkg.__dirname;
  const files = names.map((name) => path.join(dir, name));
  const run: DiscoveredEntry[][] = [];
  const copied: DiscoveredEntry[][] = [];
  const add = (reason: string, found: string[]): unknown => run.push(found.map((file) => ({ file, reason })));
  const keep = (reason: string, found: string[]): unknown =>
    copied.push(found.map((file) => ({ file, reason, noparse: true })));
  const addNamed = (config: string, settings: unknown): void => {
    const named = filesInSettings(home, config, settings);
    setUps.push(...setUpsInSettings(home, config, settings));
    add(relativeSlashed(dir, config), named.run);
    keep(relativeSlashed(dir, config), named.copied);
  };

  setUps.push(...setUpsOfPackage(home));
  add('package.json', [
    ...publishedFiles(home),
    ...filesInCommands(home, Object.values(isRecord(pkg.scripts) ? pkg.scripts : {})),
  ]);
  addNamed(childOf(dir, 'package.json'), Object.fromEntries(SETTINGS_IN_MANIFEST.map((field) => [field, pkg[field]])));
  for (const { name, entries = [], copies = [], configs = [], commands = [] } of conventionsOf(
    project.packages.above(dir),
  )) {
    add(name, matchingFiles(home, entries));
    keep(name, matchingFiles(home, copies));
    const lines = matchingFiles(home, commands).flatMap((file) => readText(file).split('\n'));
    add(
      name,
      filesInCommands(
        home,
        lines.filter((line) => !/^\s*#/.test(line)),
      ),
    );
    for (const config of matchingFiles(home, configs)) {
      add(name, [config]);
      addNamed(config, readSettings(config, dir));
    }
  }
  const steps = matchingFiles(home, ['.github/workflows/*.{yml,yaml}']).flatMap((file) =>
    settingsUnder(readSettings(file, dir)),
  );
  add(
    'workflows',
    filesInCommands(
      home,
      steps.filter(({ keys }) => keys.at(-1) === 'run').map(({ value }) => value),
    ),
  );
  add('a tsconfig with no modules', filesWithoutModules(home));
  add('documents', filesInDocuments(home));
  // A component's template is no page.
  add(
    'pages',
    files.filter((file) => knownLanguageOf(file)?.page && WHOLE_PAGE.test(readText(file))),
  );
  add(
    'executables',
    files.filter((file) => isCode(knownLanguageOf(file)) && isExecutable(file)),
  );

  // A fixture may be broken on purpose, even if its name looks like a test's. A served page is still read.
  const isReadAnyway = ({ file, reason }: DiscoveredEntry): boolean =>
    reason !== 'tests' && Boolean(knownLanguageOf(file)?.page);
  const asTheyAre = copied.flat().filter((entry) => !isReadAnyway(entry));
  const isWalkable = (file: string): boolean =>
    isSourceOrAsset(file) ||
    isDeclarationFile(file) ||
    (!knownLanguageOf(file) && path.extname(file) === '' && isExecutable(file) && /^#!.*\bnode\b/.test(readText(file)));
  const all = [...asTheyAre, ...run.flat(), ...copied.flat().map(({ file, reason }) => ({ file, reason }))];
  return firstUses(all, ({ file }) => file).filter(({ file }) => isWalkable(file) && project.tree.isFile(file));
}

/** Each package under a folder, with its own files and not those of the packages inside it. */
function homesUnder(project: Project, root: string): Home[] {
  const homes = new Map<string, Home>();
  // A fixture stays one, even with a package.json of its own.
  const isHome = memoized(
    (pkg: Package) =>
      pkg.__dirname === root || (isProject(pkg) && !isFixture(root, childOf(pkg.__dirname, 'package.json'))),
  );
  for (const file of visibleFiles(root, isToolFolderOrFile, () => undefined)) {
    const owner = project.packages.above(parentOf(file)).find(isHome);
    const pkg = owner && isInside(root, owner.__dirname) ? owner : { __dirname: root };
    remember(homes, pkg.__dirname, () => ({ project, pkg, names: [] })).names.push(
      relativeSlashed(pkg.__dirname, file),
    );
  }
  return [...homes.values()];
}

/** The entries of the package that holds a folder, of the packages in it, and of siblings that may reach into it. */
export function discover(dir = '.', options: ResolveOptions = {}): DiscoveredEntry[] {
  return discoverIn(new Project(options), dir).entries;
}

export interface Discovery {
  /** The folder of the package that was searched. */
  root: string;
  entries: DiscoveredEntry[];
  /** Each set-up file of a test runner, with the tests that it runs before. */
  setUps: Map<string, Set<string>>;
}

export function discoverIn(project: Project, dir: string): Discovery {
  const asked = project.tree.realPath(path.resolve(dir));
  if (project.tree.stat(asked) !== 'directory')
    throw failure('ENOTDIR', `${asked} is not a directory`, {
      file: asked,
      cure: 'Name the folder that holds your sources.',
    });
  const pkg = homeAmong(project.packages.above(asked));
  const cwd = project.tree.realPath(project.basedir);
  const root = pkg?.__dirname ?? (isInside(cwd, asked) ? cwd : asked);
  const homes = homesUnder(project, root).filter(
    ({ pkg: { __dirname: home } }) => home === root || isInside(asked, home),
  );
  // Without `exports`, a sibling can import any of a package's files.
  const open = homes.flatMap(({ pkg: { name, exports } }) =>
    typeof name === 'string' && exports === undefined ? name : [],
  );
  const siblings = project.workspaces
    .around(root)
    .filter(
      (sibling) =>
        !homes.some((home) => home.pkg.__dirname === sibling.__dirname) && open.some((name) => declares(sibling, name)),
    );
  const all = [
    ...homes,
    ...siblings.flatMap(({ __dirname }) =>
      homesUnder(project, __dirname).filter((home) => home.pkg.__dirname === __dirname),
    ),
  ];
  const setUps: SetUp[] = [];
  const found = all.flatMap((home) => entriesOf(home, setUps));
  const entries = firstUses(found, ({ file }) => file).sort((a, b) => compareText(a.file, b.file));
  const isTest = ({ file, reason, noparse }: DiscoveredEntry): boolean =>
    !noparse && (reason === 'tests' || isTestOrStory(relativeSlashed(root, file)));
  const tests = setUps.length > 0 ? entries.filter(isTest).map(({ file }) => file) : [];
  return {
    root,
    entries,
    setUps: testsBySetUp(setUps, tests, (file) => project.packages.around(parentOf(file))?.__dirname),
  };
}
