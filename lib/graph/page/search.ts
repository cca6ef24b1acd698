import type { Folders, Item } from './folders';

function rankOf({ name }: Item, query: string): number {
  const [own, wanted] = [name, query].map((text) => text.normalize().toLowerCase());
  const stemOf = (text: string): string => text.replace(/(?<=.)\.[^.]*$/, '');
  const tests = [
    name === query || stemOf(name) === query,
    own === wanted || stemOf(own) === wanted,
    own.startsWith(wanted),
    own.includes(wanted),
    true,
  ];
  return tests.indexOf(true);
}

/** The files and packages that hold every word. An exact name comes first, then names that hold the query, then paths. */
export function matchesOf({ files, root }: Folders, text: string): Item[] {
  const query = text.trim();
  const words = query.normalize().toLowerCase().split(/\s+/);
  const holds = (path: string): boolean => words.every((word) => path.normalize().toLowerCase().includes(word));
  const found = [
    ...root.children
      .filter(({ pkg }) => pkg && holds(pkg.name))
      .map((item) => ({ item, rank: rankOf({ ...item, name: item.pkg?.name ?? '' }, query) })),
    ...files
      .filter(({ index, parent, key }) => index !== undefined && parent && holds(key))
      .map((item) => ({ item, rank: `/${item.key}`.endsWith(`/${query}`) ? 0 : rankOf(item, query) })),
  ];
  return found.sort((a, b) => a.rank - b.rank || a.item.key.length - b.item.key.length).map(({ item }) => item);
}
