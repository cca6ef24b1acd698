// Which links of a module a production build has to follow. It is no tree shaker: it only spares reading the files
// that the library would drop whole.
import { getOwn, remember } from '../../collections';
import type { Linkage, Names } from '../types';

/** What a module is asked for, and what it therefore asks of others. */
export class Demand {
  /** Its own code may run. */
  isActive = false;
  /** The names that it was asked for and passes on, each with the specifiers that may give it. */
  readonly passed = new Map<string, string[]>();
  private all = false;
  private isSettled = false;
  private readonly names = new Set<string>();
  private open: string[] = [];

  /** Tells whether that is news. */
  add(names: Names): boolean {
    if (this.all) return false;
    if (names === 'all') return (this.all = true);
    const fresh = names.filter((name) => this.names.size < this.names.add(name).size);
    this.open.push(...fresh);
    return fresh.length > 0;
  }

  /** A guess has to be checked, once its file is read. */
  get isWaiting(): boolean {
    return this.open.length > 0;
  }

  /**
   * The requests that are new, by specifier. `isPure` says that the module need not run unless a name of its own is
   * asked for. `exportsOf` gives the names of a specifier's module, if that has been read.
   */
  next(
    linkage: Linkage,
    isPure: boolean,
    exportsOf: (id: string) => Linkage['exports'] | undefined,
  ): Map<string, Names> {
    const requests = new Map<string, Names>();
    const request = (id: string, names: Names): void => {
      const known = remember(requests, id, () => []);
      if (names === 'all') requests.set(id, names);
      else if (known !== 'all') known.push(...names);
    };
    const pass = (name: string, ids: string[], theirs: string | undefined): void => {
      this.passed.set(name, ids);
      for (const id of ids) request(id, theirs === undefined ? 'all' : [theirs]);
    };
    let isActive = this.all || !isPure;
    const open = this.open.splice(0);
    if (this.all && !this.isSettled) {
      this.isSettled = true;
      for (const id of linkage.stars) request(id, 'all');
      open.push(...Object.keys(linkage.exports));
    }
    for (const name of open) {
      const origin = getOwn(linkage.exports, name);
      if (origin?.from !== undefined) pass(name, [origin.from], origin.name);
      else if (origin) isActive = true;
      else if (name !== 'default' && linkage.stars.length > 0) {
        // An index file often has a file for each name, which spares reading hundreds of others.
        const guess = linkage.stars.find(
          (id) => id.includes(`/${name}.`) || id.endsWith(`/${name}`) || id.includes(`/${name}/`),
        );
        const isUntried = guess !== undefined && !this.passed.has(name);
        if (isUntried) this.open.push(name);
        pass(
          name,
          guess !== undefined && (isUntried || getOwn(exportsOf(guess), name)) ? [guess] : linkage.stars,
          name,
        );
      }
    }
    if (isActive && !this.isActive) for (const [id, names] of linkage.needs?.names ?? []) request(id, names);
    this.isActive ||= isActive;
    return requests;
  }
}
