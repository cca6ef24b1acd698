import type { PageFile } from './data';
import { breakable, button, byId, element, formatBytes, plural } from './dom';

/** A file in a list, with a note such as the line that names it. */
export type Listed = [index: number, note: string];

const PAGE_LENGTH = 50;

/** The side panel: search results, or what is known of one file. */
export class Panel {
  private readonly area = byId('panel');
  private readonly importers: Listed[][];

  constructor(
    private readonly files: PageFile[],
    private readonly choose: (index: number) => void,
  ) {
    this.importers = files.map(() => []);
    files.forEach(({ links }, from) =>
      links.forEach(([to, line, kind]) => this.importers[to].push([from, noteFor(line, kind)])),
    );
  }

  showOverview(): void {
    const where = (keep: (file: PageFile) => unknown): Listed[] =>
      this.files.flatMap((file, index): Listed[] => (keep(file) ? [[index, formatBytes(file.bytes)]] : []));
    const largest = where(() => true)
      .sort(([a], [b]) => this.files[b].bytes - this.files[a].bytes)
      .slice(0, 10);
    this.show(
      element('p', 'quiet', 'Choose a file in the map, or search, to see why it is here.'),
      this.list(
        'Entries',
        where(({ entry }) => entry),
      ),
      this.list('Largest files', largest),
      this.list(
        'Files in cycles',
        where(({ cycle }) => cycle !== undefined),
      ),
    );
  }

  showMatches(matches: number[]): void {
    this.show(
      this.list(
        'Matches',
        matches.map((index) => [index, formatBytes(this.files[index].bytes)]),
      ),
    );
  }

  showFile(index: number): void {
    const { path, bytes, entry, cycle, links } = this.files[index];
    const chain: Listed[] = [[index, '']];
    for (let to = index, from; (from = this.files[to].via) !== undefined; to = from) {
      const [, line = 0, kind = ''] = this.files[from].links.find(([target]) => target === to) ?? [];
      chain.push([from, noteFor(line, kind)]);
    }
    const group = this.files.flatMap((file, other): Listed[] =>
      cycle !== undefined && file.cycle === cycle ? [[other, '']] : [],
    );
    const heading = element('h2', '', ...breakable(path));
    heading.tabIndex = -1;
    this.show(
      heading,
      element(
        'p',
        'quiet',
        [formatBytes(bytes), entry && 'entry', group.length > 0 && `in a cycle of ${plural(group.length, 'file')}`]
          .filter(Boolean)
          .join(' · '),
      ),
      entry ? '' : this.list('Chain from the entry', chain.length > 1 ? chain.reverse() : []),
      this.list('Importers', this.importers[index]),
      this.list(
        'Imports',
        links.map(([to, line, kind]) => [to, noteFor(line, kind)]),
      ),
      group.length > 0 ? this.list('Its cycle', group) : '',
    );
    heading.focus();
  }

  private show(...parts: (Node | string)[]): void {
    this.area.replaceChildren(...parts);
    this.area.scrollTop = 0;
  }

  private list(title: string, listed: Listed[]): HTMLElement {
    const items = element('ul', '');
    const addPage = (): void => {
      const first = items.childElementCount;
      items.append(...listed.slice(first, first + PAGE_LENGTH).map((item) => element('li', '', this.row(item))));
      more.hidden = items.childElementCount === listed.length;
      if (first > 0) items.children[first].querySelector('button')?.focus();
    };
    const more = button('more', addPage, 'Show more');
    addPage();
    const section = element(
      'section',
      '',
      element('h3', '', title, element('small', '', ` ${listed.length.toLocaleString('en')}`)),
      listed.length > 0 ? items : element('p', 'quiet', 'None'),
      more,
    );
    section.setAttribute('aria-label', title);
    return section;
  }

  private row([index, note]: Listed): HTMLElement {
    const { path, cycle } = this.files[index];
    const slash = path.lastIndexOf('/') + 1;
    const mark = cycle === undefined ? '' : element('b', 'mark', ' ↻');
    const name = element(
      'span',
      'path',
      element('span', 'quiet', ...breakable(path.slice(0, slash))),
      element('span', 'name', path.slice(slash), mark),
    );
    return button('row', () => this.choose(index), name, element('small', '', note));
  }
}

function noteFor(line: number, kind: string): string {
  return [kind === 'require' || kind === 'import' ? '' : kind, line > 0 ? `line ${line}` : '']
    .filter(Boolean)
    .join(', ');
}
