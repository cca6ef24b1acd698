import { backgroundOf, revised, type Graph } from './model';

/** The graph without some of its files. */
export function without(graph: Graph, drops: (file: string) => boolean): Graph {
  let count = 0;
  const indexes = graph.files.map(({ file }) => (drops(file) ? -1 : count++));
  const kept = graph.files.filter((_file, index) => indexes[index] >= 0);
  return revised(
    graph,
    kept.map((item) => ({
      ...item,
      links: item.links.flatMap((link) => (indexes[link.to] < 0 ? [] : { ...link, to: indexes[link.to] })),
    })),
  );
}

/** A folder makes an entry of each file in it. Of those, only the files that nothing imports stay entries. */
export function withRootsOnly(graph: Graph, isFromFolder: (file: string) => boolean): Graph {
  const imported = new Set(
    graph.files.flatMap(({ links }, from) => links.flatMap(({ to }) => (to === from ? [] : to))),
  );
  const { formerEntries } = backgroundOf(graph);
  graph.files.forEach(({ file }, index) => imported.has(index) && isFromFolder(file) && formerEntries.add(file));
  return revised(
    graph,
    graph.files.map((item) => (formerEntries.has(item.file) ? { ...item, entry: false } : item)),
  );
}
