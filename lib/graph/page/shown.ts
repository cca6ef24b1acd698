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

/** The data without what the switches hide. Files keep their indexes. */
export function shownOf(data: PageData, { hide }: State): PageData {
  const [tests, types, lazy] = [SWITCHES.tests, SWITCHES.types, SWITCHES.lazy].map((key) => hide.includes(key));
  const isHidden = (index: number): boolean => tests && data.files[index].test === true;
  const isShown = (link: PageLink): boolean =>
    !isHidden(link[0]) && !(types && isTypeOnly(link)) && !(lazy && isLazy(link));
  const files = data.files.map((file, index) => ({
    ...file,
    hidden: isHidden(index),
    links: isHidden(index) ? [] : file.links.filter(isShown),
  }));
  // A package that was not entered is only there for its importers.
  const imported = new Set(files.flatMap(({ links }) => links.map(([to]) => to)));
  files.forEach((file, index) => (file.hidden ||= file.unentered === true && !imported.has(index)));
  addChains(files);
  return { ...data, files };
}
