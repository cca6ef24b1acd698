import { createHash } from 'node:crypto';
import path from 'node:path';
import { readText } from '../files/read';
import { relativeSlashed } from '../paths';
import { cycleMarks } from './cycles';
import type { PictureOptions } from './diagrams';
import { graphOf, type GraphInput } from './graph';
import type { PageFile } from './page/data';
import { arrivals } from './reach';

/** The build puts the page's files here, with the script bundled. */
function pagePart(name: string): string {
  return readText(path.join(__dirname, '..', 'page', name));
}

/** One page that needs no network: a treemap, a search, and each file's links. It marks cycles in packages too. */
export function html(input: GraphInput, options: PictureOptions = {}): string {
  const graph = graphOf(input);
  const { groupOf } = cycleMarks(graph, { packages: true, ...options });
  const reached = arrivals(graph);
  const files = graph.files.map(({ file, bytes, entry, links }, index): PageFile => ({
    path: relativeSlashed(options.cwd ?? '.', file),
    bytes,
    entry: entry || undefined,
    cycle: groupOf.get(index),
    via: reached.get(index)?.from,
    links: links.map(({ to, line, kind }) => [to, line, kind]),
  }));
  const script = pagePart('script.js');
  const parts: Record<string, string> = {
    hash: createHash('sha256').update(script).digest('base64'),
    style: pagePart('style.css'),
    // With `<` escaped, no file name can end the script element.
    data: JSON.stringify(files).replaceAll('<', '\\u003c'),
    script,
  };
  return pagePart('page.html').replace(/\{\{(\w+)\}\}/g, (_slot, name: string) => parts[name]);
}
