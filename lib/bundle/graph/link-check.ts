// An engine links all modules before it runs any, and refuses a name that nobody exports. `require` does neither,
// so these differences are looked for once the whole graph is known.
import { getOwn, mapIn, remember } from '../../collections';
import { warningAt } from '../../errors';
import type { Warning } from '../../types';
import type { Linkage } from '../types';

export interface Linked {
  file: string;
  linkage: Linkage;
  targets: ReadonlyMap<string, { file: string }>;
  /** The specifiers of modules that have only types. */
  typesOnly?: Set<string>;
}

/** Where a name is declared, and the `export *` statements that lead there. `unknown` stands for CommonJS. */
type Binding =
  { module: Linked; name: string; stars: { module: Linked; from: string }[] } | 'unknown' | 'ambiguous' | undefined;

/** The places of a module's `export *` statements. */
interface StarIndex {
  byName: Map<string, number[]>;
  /** Those whose target does not list all its names. */
  others: number[];
}

class LinkChecker {
  readonly warnings: Warning[] = [];
  private readonly finished = new Set<Linked>();
  private readonly started = new Set<Linked>();
  private readonly bindings = new Map<object | null | undefined, Map<string, Binding>>();
  private readonly starIndexes = new Map<Linked, StarIndex>();

  constructor(private readonly modules: ReadonlyMap<string, Linked>) {
    for (const root of modules.values()) this.run(root);
  }

  /** Goes through the modules in the order in which they run. */
  private run(root: Linked): void {
    if (this.started.has(root)) return;
    this.started.add(root);
    const running = [{ module: root, next: 0 }];
    for (let frame; (frame = running.at(-1));) {
      const { module } = frame;
      if (frame.next === module.linkage.imports.length) {
        this.finished.add(module);
        this.check(module);
        running.pop();
        continue;
      }
      const target = this.targetOf(module, module.linkage.imports[frame.next++]);
      if (!target || this.started.has(target)) continue;
      this.started.add(target);
      running.push({ module: target, next: 0 });
    }
  }

  private check(module: Linked): void {
    for (const { from, name, read, named, line, column } of module.linkage.uses) {
      const binding = remember(
        mapIn(this.bindings, module.typesOnly?.has(from) ? null : module.targets.get(from)),
        name,
        () => this.bindingThrough(module, from, name, new Set()),
      );
      if (binding === 'unknown' || (typeof binding === 'object' && (read !== 'early' || this.isReady(binding))))
        continue;
      const warn = (code: string, message: string): void =>
        void this.warnings.push(warningAt(code, module.file, { line, column }, message));
      if (typeof binding === 'object') {
        warn(
          'CYCLE_ORDER',
          `uses '${name}' while it loads, but a cycle of imports has not let ${binding.module.file} run yet; move the use into a function, or break the cycle`,
        );
      } else if (named) {
        const problem = binding ? 'two of its export * statements give that name' : 'it has no such export at run time';
        warn(
          'MISSING_EXPORT',
          `imports '${name}' from '${from}', but ${problem}; correct the name, or export a value under it`,
        );
      }
    }
  }

  /** Whether the bundle gives the value now, and runs no module ahead of its turn to get it. */
  private isReady({ module, name, stars }: Extract<Binding, object>): boolean {
    const haveStarted = (owner: Linked, ids: string[]): boolean =>
      ids.every((id) => {
        const target = this.targetOf(owner, id);
        return target ? this.started.has(target) : this.hasPassed(owner, id);
      });
    const earlierStars = ({ module: owner, from }: (typeof stars)[number]): boolean =>
      this.finished.has(owner) || haveStarted(owner, owner.linkage.stars.slice(0, owner.linkage.stars.indexOf(from)));
    const callable =
      getOwn(module.linkage.exports, name)?.hoisted &&
      this.started.has(module) &&
      haveStarted(module, module.linkage.imports);
    return (this.finished.has(module) || Boolean(callable)) && stars.every(earlierStars);
  }

  /** Whether a module that is still loading is past an import of CommonJS: a later import is the one under way. */
  private hasPassed(owner: Linked, id: string): boolean {
    const { imports } = owner.linkage;
    return imports.slice(imports.indexOf(id)).some((later) => {
      const target = this.targetOf(owner, later);
      return target && this.started.has(target) && !this.finished.has(target);
    });
  }

  private targetOf({ targets }: Linked, id: string): Linked | undefined {
    return this.modules.get(targets.get(id)?.file ?? '');
  }

  /** The `export *` statements that may give a name, in order. An index file has hundreds. */
  private starsFor(module: Linked, name: string): string[] {
    const { stars } = module.linkage;
    if (stars.length < 2) return stars;
    const { byName, others } = remember(this.starIndexes, module, () => this.indexStars(module));
    return [...others, ...(byName.get(name) ?? [])].sort((a, b) => a - b).map((place) => stars[place]);
  }

  private indexStars(module: Linked): StarIndex {
    const index: StarIndex = { byName: new Map(), others: [] };
    module.linkage.stars.forEach((star, place) => {
      const target = this.targetOf(module, star)?.linkage;
      if (!target || target.open || target.stars.length > 0) index.others.push(place);
      else for (const name of Object.keys(target.exports)) remember(index.byName, name, () => []).push(place);
    });
    return index;
  }

  private bindingThrough(importer: Linked, from: string, name: string, visited: Set<string>): Binding {
    if (importer.typesOnly?.has(from)) return undefined;
    const module = this.targetOf(importer, from);
    if (!module || module.linkage.open || visited.size > MOST_STEPS) return 'unknown';
    if (visited.size === visited.add(`${module.file}\0${name}`).size) return undefined;
    const own = getOwn(module.linkage.exports, name);
    if (own?.from !== undefined && own.name !== undefined)
      return this.bindingThrough(module, own.from, own.name, visited);
    if (own) return own.from === undefined ? { module, name, stars: [] } : 'unknown';
    let found: Binding;
    for (const star of name === 'default' ? [] : this.starsFor(module, name)) {
      const binding = this.bindingThrough(module, star, name, visited);
      if (binding === 'ambiguous') return binding;
      if (typeof binding !== 'object') found ??= binding;
      else if (typeof found !== 'object') found = { ...binding, stars: [{ module, from: star }, ...binding.stars] };
      else if (found.module !== binding.module) return 'ambiguous';
    }
    return found;
  }
}

// Bounds the stack, and the work for one name.
const MOST_STEPS = 2000;

/** `modules` are the lowered ES modules by file, entries first. */
export function checkLinks(modules: ReadonlyMap<string, Linked>): Warning[] {
  return new LinkChecker(modules).warnings;
}
