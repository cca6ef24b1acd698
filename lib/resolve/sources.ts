import path from 'node:path';
import { firstOf } from '../collections';
import { childOf } from '../files/tree';
import { MODULE_EXTENSIONS, SOURCE_ENDINGS, TYPESCRIPT_EXTENSIONS } from '../languages/javascript';
import { isInside, isInstalled, isPathSpecifier, packageNameOf, relativeSlashed } from '../paths';
import type { Package } from '../types';
import { FileLookup } from './file-lookup';
import { exportedTarget } from './package-exports';
import { Project } from './project';
import type { CompilerOptions } from './tsconfig-file';
import type { Origin } from './types';

const SOURCE_FOLDERS = ['src', 'source', 'lib'];
const BUILD_FOLDER = /^(?:\.?(?:dist|build|out|output)(?:[-.].*)?|lib|es|esm|cjs|umd|types)$/;
const BUILT_ENDING = /(?:\.d\.[cm]?ts|(?:\.(?:esm?|cjs|umd|min|modern|module|browser))*\.[cm]?js)$/;
const SOURCE_CONDITIONS = ['source', 'src', 'development'];

/** The file in a tsconfig's `rootDir` that is compiled to a file in its `outDir`. */
export function compiledFrom({ tree }: Project, built: string, options: CompilerOptions): string | undefined {
  const { outDir, declarationDir, rootDir, configDir } = options;
  const out = [outDir, declarationDir].find((dir) => dir !== undefined && isInside(dir, built));
  if (out === undefined || configDir === undefined) return undefined;
  const name = path.relative(out, built).replace(/\.d\.([cm]?)ts$/, '.$1js');
  const stem = name.slice(0, name.length - path.extname(name).length);
  const endings = [...(SOURCE_ENDINGS[path.extname(name)] ?? []), path.extname(name)];
  // Without a `rootDir`, TypeScript takes the folder that all sources share.
  const roots = rootDir ? [rootDir] : [configDir, ...SOURCE_FOLDERS.map((folder) => path.join(configDir, folder))];
  return roots
    .flatMap((root) => endings.map((ending) => path.join(root, stem + ending)))
    .find((file) => file !== built && tree.isFile(file));
}

/** The source of a file that a package names, whether or not it has been built; the file itself if it is a source. */
export function sourceOf(project: Project, pkg: Package, named: string): string | undefined {
  const { __dirname: dir } = pkg;
  const files = new FileLookup(project.tree, project.packages, {
    extensions: [...TYPESCRIPT_EXTENSIONS, ...MODULE_EXTENSIONS],
    mainFields: [],
    browser: false,
    rewrites: SOURCE_ENDINGS,
  });
  const compiled = compiledFrom(project, named, project.tsconfigs.optionsFor(childOf(dir, 'package.json')));
  const itself = files.find(dir, named);
  const segments = relativeSlashed(dir, named).replace(BUILT_ENDING, '').split('/');
  if (compiled || (itself && !(segments.length > 1 && BUILD_FOLDER.test(segments[0])))) return compiled ?? itself;
  // `dist/esm/a/b.js` may come from `src/a/b.ts`.
  const tails = segments
    .map((_segment, index) => segments.slice(index).join('/'))
    .slice(Number(segments.length > 1), 3);
  const folders = [...SOURCE_FOLDERS, 'src/lib'].filter((folder) => folder !== segments[0]);
  return firstOf(tails, (tail) => firstOf(folders, (folder) => files.find(dir, `./${folder}/${tail}`))) ?? itself;
}

/** The source of a package's main file. A bundle may have any name, so the last guess is an index file. */
export function mainSourceOf(project: Project, pkg: Package, targets: string[]): string | undefined {
  const fields = [pkg.source, pkg.svelte, pkg.module, pkg.main].filter((name) => typeof name === 'string');
  const named = [...targets, ...fields, ...(targets.length + fields.length === 0 ? ['index.js'] : [])];
  const sources = named.flatMap((name) => sourceOf(project, pkg, path.resolve(pkg.__dirname, name)) ?? []);
  const isBuilt = (file: string): boolean => /^(?:dist|build|out)[/\\]/.test(path.relative(pkg.__dirname, file));
  return (
    sources.find((file) => !isBuilt(file)) ??
    sourceOf(project, pkg, path.join(pkg.__dirname, 'dist/index.js')) ??
    sources[0]
  );
}

/** The source that a specifier names in a package of the same workspace. */
export function siblingSource(project: Project, id: string, { file, dir }: Origin, mode: string): string | undefined {
  const name = packageNameOf(id);
  const pkg = isPathSpecifier(id) ? undefined : project.workspaces.named(name, dir);
  const installed = pkg && project.installed(id, dir);
  // An installed copy is the published version, which the importer asked for instead.
  if (!pkg || (installed && isInstalled(project.tree.realPath(installed.__dirname)))) return undefined;
  const custom = project.tsconfigs.optionsFor(file).customConditions ?? [];
  const targets = (
    pkg.exports == null
      ? []
      : [
          [...custom, ...SOURCE_CONDITIONS, 'browser', mode],
          ['node', 'import', 'require', 'svelte', 'types'],
        ]
  )
    .map((conditions) => exportedTarget(pkg, id, conditions))
    .filter((target) => typeof target === 'string');
  if (pkg.exports != null && targets.length === 0) return undefined;
  if (id === name) return mainSourceOf(project, pkg, targets);
  const paths = targets.length > 0 ? targets : [path.join(pkg.__dirname, id.slice(name.length))];
  return firstOf(paths, (target) => sourceOf(project, pkg, target));
}
