import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { remember } from '../collections';
import { declaresPackageOf } from '../conventions/table';
import { readText } from '../files/read';
import { installedPackageOf, isInstalled, packageNameOf, relativeSlashed } from '../paths';
import { namesPackage } from '../resolve/not-found';
import { mainSourceOf } from '../resolve/sources';
import { cycleMarks, cycles } from './cycles';
import type { PictureOptions } from './diagrams';
import { graphOf, type GraphInput } from './graph';
import { backgroundOf, isLazy, type Graph, type Link } from './model';
import { packages } from './packages';
import type { PageData, PageLink } from './page/data';
import { isTestOrStory } from './project-files';

/** The build puts the page's files here, with the script bundled. */
function pagePart(name: string): string {
  return readText(path.join(__dirname, '..', 'page', name));
}

/** One for each line that has the link's specifier. */
function pageLinks(link: Link, circular = false): PageLink[] {
  const { to, specifier, others = [] } = link;
  const uses = [
    link,
    ...others.map((other) => ({ ...link, ...other, ...(other.kind !== link.kind && { lazy: false }) })),
  ];
  return uses
    .sort((a, b) => a.line - b.line)
    .map((use): PageLink => {
      const { line, kind } = use;
      const isCircular = circular && kind === link.kind;
      if (isLazy(use)) return [to, line, kind, specifier, isCircular ? 1 : 0, 1];
      return isCircular ? [to, line, kind, specifier, 1] : [to, line, kind, specifier];
    });
}

/** The main file of a library stays an entry when only its tests import it. */
function isMainFile(graph: Graph, file: string): boolean {
  const { project, formerEntries } = backgroundOf(graph);
  if (!formerEntries.has(file)) return false;
  const pkg = project.packages.around(path.dirname(file));
  return (
    /^(?:index|main)$/.test(path.parse(file).name) || (pkg !== undefined && mainSourceOf(project, pkg, []) === file)
  );
}

/** Adds a file that stands for each package that is imported, but is not in the graph. */
function addUnentered(data: PageData, graph: Graph): PageData {
  const { project, unfollowed } = backgroundOf(graph);
  const entered = new Set(data.packages.map(({ name }) => name));
  const indexes = new Map<string, number>();
  const standIn = (name: string): number => {
    const dir = `node_modules/${name}`;
    const pkg = data.packages.push({ name, version: null, dir, duplicate: false, unentered: true }) - 1;
    return data.files.push({ path: `${dir}/${name.replace('/', '-')}`, bytes: 0, pkg, unentered: true, links: [] }) - 1;
  };
  graph.files.forEach(({ file }, from) => {
    for (const link of unfollowed.get(file) ?? []) {
      const name = packageNameOf(link.specifier);
      const manifests = project.packages.above(path.dirname(file));
      const isPackage =
        manifests.length === 0 || declaresPackageOf(manifests, name) || project.installed(name, path.dirname(file));
      if (isPackage && namesPackage(name) && !isBuiltin(link.specifier) && !entered.has(name))
        data.files[from].links.push(...pageLinks({ ...link, to: remember(indexes, name, standIn) }));
    }
  });
  return data;
}

function dataOf(graph: Graph, options: PictureOptions): PageData {
  const relative = (file: string): string => relativeSlashed(options.cwd ?? '.', file);
  const counted = { packages: true, ...options };
  const { groupOf, circular } = cycleMarks(graph, counted);
  const uses = packages(graph);
  const packageAt = new Map<string | undefined, number>(uses.map(({ dir }, index) => [dir, index]));
  const indexes = new Map(graph.files.map(({ file }, index) => [file, index]));
  const found = cycles(graph, { ...counted, cuts: true });
  const indexOf = (file: string): number => indexes.get(file) as number;
  return {
    files: graph.files.map(({ file, bytes, entry, links }, index) => ({
      path: relative(file),
      bytes,
      entry: entry || undefined,
      main: isMainFile(graph, file) || undefined,
      cycle: groupOf.get(index),
      pkg: packageAt.get(installedPackageOf(file)?.dir),
      test: (!isInstalled(file) && isTestOrStory(relative(file).replace(/^(?:\.\.\/)+/, ''))) || undefined,
      links: links.flatMap((link) => pageLinks(link, circular.has(link))),
    })),
    packages: uses.map(({ name, version, dir, duplicate }) => ({ name, version, dir: relative(dir), duplicate })),
    loops: found.map(({ loop }) => loop.map(({ file }) => indexOf(file))),
    cuts: found.map(({ cuts = [] }) =>
      cuts.map(({ file, target, line, lines = [line], specifier, names, origins, remaining }) => ({
        from: indexOf(file),
        to: indexOf(target),
        lines,
        specifier,
        names,
        remaining,
        origins: origins.map((origin) => ({ index: indexOf(origin.file), names: origin.names })),
      })),
    ),
  };
}

/** One page that needs no network: a drawing, a treemap, a search, and each file's links. It marks cycles in packages too. */
export function html(input: GraphInput, options: PictureOptions = {}): string {
  const graph = graphOf(input);
  const { files, ...groups } = addUnentered(dataOf(graph, options), graph);
  const script = pagePart('script.js');
  const parts: Record<string, string> = {
    hash: createHash('sha256').update(script).digest('base64'),
    style: pagePart('style.css'),
    // With `<` escaped, no file name can end the script element.
    data: JSON.stringify(files).replaceAll('<', '\\u003c'),
    groups: encodeURIComponent(JSON.stringify(groups)),
    script,
  };
  return pagePart('page.html').replace(/\{\{(\w+)\}\}/g, (_slot, name: string) => parts[name]);
}

/** Whether a file is a page that `html` wrote. */
export function isGraphPage(file: string): boolean {
  return (
    statSync(file, { throwIfNoEntry: false })?.isFile() === true &&
    /^<title>Dependency graph<\/title>$[^]*^<script id="data"/m.test(readText(file))
  );
}
