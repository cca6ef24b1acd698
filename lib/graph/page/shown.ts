import type { State } from './address';
import type { PageData, PageFile, PageLink } from './data';

/** What a switch can hide. These stand among the hidden packages in the address, so no key may look like them. */
export const SWITCHES = { packages: '*', tests: '*tests', types: '*types', lazy: '*lazy' };

export function isTypeOnly([, , kind]: PageLink): boolean {
  return kind === 'type';
}

export function isLazy(link: PageLink): boolean {
  return link[5] === 1;
}

/** The shortest chain from an entry to each file, which depends on what is hidden. */
function addChains(files: PageFile[]): void {
  const reached = new Map<number, Pick<PageFile, 'via' | 'distance'>>();
  files.forEach(({ entry, hidden }, index) => entry && !hidden && reached.set(index, { distance: 0 }));
  for (const [via, { distance = 0 }] of reached)
    for (const [to] of files[via].links) if (!reached.has(to)) reached.set(to, { via, distance: distance + 1 });
  files.forEach((file, index) => Object.assign(file, reached.get(index)));
}

function reachedFrom(
  starts: number[],
  linksOf: (index: number) => PageLink[],
  reached = new Set<number>(),
): Set<number> {
  const queue = starts.filter((index) => reached.size < reached.add(index).size);
  for (const index of queue) for (const [to] of linksOf(index)) if (reached.size < reached.add(to).size) queue.push(to);
  return reached;
}

/** The data without what the switches hide, and without all that only that loads. Files keep their indexes. */
export function shownOf(data: PageData, { hide }: State): PageData {
  const [tests, types, lazy] = [SWITCHES.tests, SWITCHES.types, SWITCHES.lazy].map((key) => hide.includes(key));
  const all = data.files;
  const isOff = (index: number): boolean => tests && all[index].test === true;
  const shownLinks = all.map(({ links }) =>
    links.filter((link) => !isOff(link[0]) && !(types && isTypeOnly(link)) && !(lazy && isLazy(link))),
  );
  const where = (test: (file: PageFile, index: number) => unknown): number[] =>
    [...all.keys()].filter((index) => test(all[index], index));
  const fromEntries = reachedFrom(
    where(({ entry }) => entry),
    (index) => all[index].links,
  );
  const shown = new Set<number>();
  const show = (starts: number[]): Set<number> =>
    reachedFrom(
      starts.filter((index) => !isOff(index)),
      (index) => shownLinks[index],
      shown,
    );
  // A file that no entry reaches is there for another reason, and stays.
  show(where(({ entry, unentered }, index) => entry || (!fromEntries.has(index) && !unentered)));
  const withoutTests = reachedFrom(
    where(({ entry, test }) => entry && !test),
    (index) => (all[index].test ? [] : all[index].links),
  );
  const mains = where(({ main }, index) => tests && main && !withoutTests.has(index) && !isOff(index));
  const imported = new Set([...show(mains)].flatMap((index) => shownLinks[index].map(([to]) => to)));
  const files = all.map((file, index) => ({
    ...file,
    entry: file.entry || (mains.includes(index) && !imported.has(index)),
    hidden: !shown.has(index),
    links: shown.has(index) ? shownLinks[index] : [],
  }));
  addChains(files);
  return { ...data, files };
}

/** The cycles whose loops are shown. */
export function shownCycles({ files, loops }: PageData): number[] {
  return [...loops.keys()].filter((cycle) => loops[cycle].every((index) => !files[index].hidden));
}
