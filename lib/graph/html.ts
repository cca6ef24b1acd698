import { createHash } from 'node:crypto';
import { statSync } from 'node:fs';
import path from 'node:path';
import { readText } from '../files/read';
import { installedPackageOf, relativeSlashed } from '../paths';
import { cycleMarks, cycles } from './cycles';
import type { PictureOptions } from './diagrams';
import { graphOf, type Graph, type GraphInput } from './graph';
import { packages } from './packages';
import type { PageData, PageLink } from './page/data';
import { arrivals } from './reach';

/** The build puts the page's files here, with the script bundled. */
function pagePart(name: string): string {
  return readText(path.join(__dirname, '..', 'page', name));
}

function dataOf(graph: Graph, options: PictureOptions): PageData {
  const relative = (file: string): string => relativeSlashed(options.cwd ?? '.', file);
  const counted = { packages: true, ...options };
  const { groupOf, circular } = cycleMarks(graph, counted);
  const reached = arrivals(graph);
  const distances = new Map<number | undefined, number>();
  for (const [index, arrival] of reached) distances.set(index, (distances.get(arrival?.from) ?? -1) + 1);
  const uses = packages(graph);
  const packageAt = new Map<string | undefined, number>(uses.map(({ dir }, index) => [dir, index]));
  const indexes = new Map(graph.files.map(({ file }, index) => [file, index]));
  return {
    files: graph.files.map(({ file, bytes, entry, links }, index) => ({
      path: relative(file),
      bytes,
      entry: entry || undefined,
      cycle: groupOf.get(index),
      via: reached.get(index)?.from,
      distance: distances.get(index),
      pkg: packageAt.get(installedPackageOf(file)?.dir),
      links: links.map((link): PageLink => {
        const { to, line, kind, specifier } = link;
        return circular.has(link) ? [to, line, kind, specifier, 1] : [to, line, kind, specifier];
      }),
    })),
    packages: uses.map(({ name, version, dir, duplicate }) => ({ name, version, dir: relative(dir), duplicate })),
    loops: cycles(graph, counted).map(({ loop }) => loop.flatMap(({ file }) => indexes.get(file) ?? [])),
  };
}

/** One page that needs no network: a drawing, a treemap, a search, and each file's links. It marks cycles in packages too. */
export function html(input: GraphInput, options: PictureOptions = {}): string {
  const { files, ...groups } = dataOf(graphOf(input), options);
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
  return statSync(file, { throwIfNoEntry: false })?.isFile() === true && /^<script id="data"/m.test(readText(file));
}
