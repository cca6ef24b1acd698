import { NO_CHOICE, toggled, type Go, type State } from './address';
import type { PageCut, PageData, PageLink } from './data';
import { breakable, button, byId, element, formatBytes, plural } from './dom';
import type { Folders, Item } from './folders';
import { list, row } from './lists';
import { shownCycles } from './shown';

/** A link, with the file that it starts in. */
type Use = [from: number, link?: PageLink];
type Part = Node | string;

const FEW = 8;
const NOT_ENTERED = 'It is not installed, or the walk left it out, so its files and size are unknown.';

/** The side panel: search results, or what is known of the chosen file, folder, edge or cycle. */
export class Panel {
  private readonly area = byId('panel');
  private readonly uses: Required<Use>[];

  constructor(
    private readonly data: PageData,
    private readonly folders: Folders,
    private readonly go: Go,
  ) {
    this.uses = data.files.flatMap(({ links }, from) => links.map((link): Required<Use> => [from, link]));
  }

  show(state: State): void {
    const [item, to] = [state.item, state.to].map((key) => this.folders.byKey.get(key ?? ''));
    const cycle = Number(state.cycle);
    if (shownCycles(this.data).includes(cycle)) this.fill(this.cycleParts(cycle));
    else if (item) this.fill(to ? this.edgeParts(item, to) : this.itemParts(item, state));
    else this.fill(this.overviewParts(state));
  }

  showMatches(matches: Item[], choose: (item: Item) => void): void {
    const rowOf = (item: Item): Node =>
      row(item.pkg ? item.name : item.key, item.pkg ? 'package' : formatBytes(item.bytes), () => choose(item));
    this.fill([list('Matches', matches, rowOf)]);
  }

  private fill(parts: Part[]): void {
    this.area.replaceChildren(...parts);
    this.area.scrollTop = 0;
  }

  private overviewParts({ view, hide }: State): Part[] {
    const { files } = this.data;
    const all = this.folders.files.filter(({ index }) => index !== undefined && !files[index].hidden);
    const cycles = shownCycles(this.data);
    const packages = this.folders.root.children.filter(({ pkg }) => pkg).sort((a, b) => b.bytes - a.bytes);
    const copies = packages.filter(({ pkg }) => pkg?.duplicate).sort((a, b) => a.name.localeCompare(b.name));
    const sized = (item: Item): Node => this.itemRow(item, formatBytes(item.bytes));
    const packageRow = (item: Item): Node =>
      row(
        item.name,
        hide.includes(item.key) ? 'hidden' : item.pkg?.unentered ? 'not entered' : formatBytes(item.bytes),
        () => this.choose(item),
      );
    return [
      element(
        'p',
        'quiet',
        view === 'graph'
          ? 'An arrow points at what is imported. Choose a folder to open it, or a file or arrow to see its lines.'
          : 'Choose a file, folder or package to see why it is here.',
      ),
      list(
        'Entries',
        all.filter(({ index = 0 }) => files[index].entry),
        sized,
        FEW,
      ),
      list('Cycles', cycles, (cycle) => this.loopRow(cycle), FEW),
      copies.length > 0
        ? list('Packages that are here more than once', copies, (item) =>
            row(item.name, formatBytes(item.bytes), () => this.choose(item), item.key),
          )
        : '',
      packages.length > 0 ? list('Packages', packages, packageRow, FEW) : '',
      list('Largest files', all.toSorted((a, b) => b.bytes - a.bytes).slice(0, FEW), sized),
    ];
  }

  private itemParts(item: Item, state: State): Part[] {
    const { files } = this.data;
    const { key, pkg, index, members, bytes } = item;
    const inside = new Set(members);
    const nearest = members.reduce((best, other) =>
      (files[other].distance ?? Infinity) < (files[best].distance ?? Infinity) ? other : best,
    );
    const chain: Use[] = [[nearest]];
    for (let to = nearest, from; (from = files[to].via) !== undefined; to = from) chain.push(this.useOf(from, to));
    const held = new Set(members.map((member) => files[member].cycle));
    const cycles = shownCycles(this.data).filter((cycle) => held.has(cycle));
    const facts = [
      pkg?.version && `version ${pkg.version}`,
      index === undefined && plural(members.length, 'file'),
      formatBytes(bytes),
      files[nearest].entry && (index === undefined ? 'holds an entry' : 'entry'),
      index !== undefined &&
        cycles.length > 0 &&
        `in a cycle of ${plural(this.filesOfCycle(cycles[0]).length, 'file')}`,
    ];
    const switchFor = (field: 'open' | 'hide', on: string, off: string): Node =>
      button('action', () => this.go({ [field]: toggled(state[field], key) }), state[field].includes(key) ? off : on);
    const crosses = (from: number, to: number): boolean => index !== undefined || inside.has(from) !== inside.has(to);
    return [
      ...this.heading(
        pkg || key.includes('…') ? item.name : key,
        pkg?.unentered ? NOT_ENTERED : facts.filter(Boolean).join(' · '),
      ),
      pkg && state.view === 'graph'
        ? element('p', '', pkg.unentered ? '' : switchFor('open', 'Open', 'Close'), switchFor('hide', 'Hide', 'Show'))
        : '',
      files[nearest].entry || pkg?.unentered
        ? ''
        : list('Chain from the entry', chain.length > 1 ? chain.reverse() : [], (use) => this.useRow(use)),
      list(
        'Importers',
        this.uses.filter(([from, [to]]) => inside.has(to) && crosses(from, to)),
        (use) => this.useRow(use),
      ),
      list(
        'Imports',
        this.uses.filter(([from, [to]]) => inside.has(from) && crosses(from, to)),
        (use) => this.useRow(use, use[1][0], index === undefined),
      ),
      cycles.length > 0 ? list('Cycles', cycles, (cycle) => this.loopRow(cycle), FEW) : '',
    ];
  }

  private edgeParts(start: Item, end: Item): Part[] {
    const [starts, ends] = [new Set(start.members), new Set(end.members)];
    const uses = this.uses.filter(([from, [to]]) => starts.has(from) && ends.has(to));
    const filesAt = (indexes: number[]): Item[] => [...new Set(indexes)].map((index) => this.folders.files[index]);
    return [
      ...this.heading(`${start.name} → ${end.name}`, plural(uses.length, 'import')),
      list('Importers', uses, (use) => this.useRow(use)),
      list('Imports', filesAt(uses.map(([, [to]]) => to)), (item) => this.itemRow(item, '')),
    ];
  }

  private cycleParts(cycle: number): Part[] {
    const loop = this.data.loops[cycle];
    const group = this.filesOfCycle(cycle);
    const steps = loop.map((from, step) => this.useOf(from, loop[(step + 1) % loop.length]));
    const cuts = this.data.cuts[cycle].filter(({ from }) => !this.data.files[from].hidden);
    return [
      ...this.heading(
        `A cycle of ${this.describeCycle(cycle)}`,
        'Each file of the loop imports the next. Without the imports to cut there is no cycle; the first helps most.',
      ),
      list('Imports to cut', cuts, (cut) => this.cutRow(cut), 5),
      list('Shortest loop', steps, (use) => this.useRow(use)),
      group.length > loop.length ? list('All its files', group, (item) => this.itemRow(item, '')) : '',
    ];
  }

  private heading(title: string, facts: string): Part[] {
    const heading = element('h2', '', ...breakable(title));
    heading.tabIndex = -1;
    return [button('more back', () => this.go(NO_CHOICE), '‹ Overview'), heading, element('p', 'quiet', facts)];
  }

  private filesOfCycle(cycle: number): Item[] {
    return this.folders.files.filter(
      (_item, index) => this.data.files[index].cycle === cycle && !this.data.files[index].hidden,
    );
  }

  /** Its size, and the folder that holds all of it. */
  private describeCycle(cycle: number): string {
    const files = this.filesOfCycle(cycle);
    const folder = files.reduce(
      (shared, { key }) => {
        while (!key.startsWith(shared)) shared = shared.replace(/[^/]*\/?$/, '');
        return shared;
      },
      files[0].key.replace(/[^/]*$/, ''),
    );
    return `${plural(files.length, 'file')} in ${folder || './'}`;
  }

  private useOf(from: number, to: number): Use {
    const links = this.data.files[from].links.filter(([target]) => target === to);
    return [from, links.find(([, , , , circular]) => circular) ?? links[0]];
  }

  private choose({ key }: Item): void {
    this.go({ ...NO_CHOICE, item: key, folder: undefined });
  }

  private itemRow(item: Item, note: string, code?: string): Node {
    return row(item.key, `${item.inCycle ? '↻ ' : ''}${note}`, () => this.choose(item), code);
  }

  /** A row for one end of a link, with the line that makes it. */
  private useRow([from, link]: Use, shown = from, namesSource = false): Node {
    const { files } = this.folders;
    const [, line = 0, kind = '', specifier = ''] = link ?? [];
    const code = link && `${namesSource ? `${files[from].name}: ` : ''}${kind} '${specifier}'`;
    return this.itemRow(files[shown], line > 0 ? `line ${line}` : '', code);
  }

  private cutRow({ from, to, lines, specifier, names, origins, remaining }: PageCut): Node {
    const { files } = this.folders;
    const choose = (): void => this.go({ ...NO_CHOICE, item: files[from].key, to: files[to].key });
    const taken = names.length > 0 ? `{ ${names.join(', ')} } from ` : '';
    const node = row(
      files[from].key,
      remaining > 0 ? `leaves ${remaining}` : 'leaves none',
      choose,
      `line ${lines.join(', ')}: ${taken}'${specifier}'`,
    );
    for (const { index, names: own } of origins)
      node.append(element('code', '', `${own.join(', ')} ${own.length === 1 ? 'is' : 'are'} in ${files[index].key}`));
    return node;
  }

  private loopRow(cycle: number): Node {
    const names = this.data.loops[cycle].map((index) => this.folders.files[index].name);
    const steps = [...names.slice(0, 5), ...(names.length > 5 ? ['…'] : []), names[0]].join(' → ');
    const choose = (): void => this.go({ ...NO_CHOICE, view: 'graph', cycle: String(cycle) });
    return button(
      'row',
      choose,
      element('span', 'path', element('b', 'mark', '↻ '), steps),
      element('code', '', this.describeCycle(cycle)),
    );
  }
}
