import { remember } from '../collections';
import type { Inherited } from '../resolve/types';
import { moduleOf } from './claims';
import { targetOf, type Link } from './linker';
import type { Loaded, Module } from './module';

export interface Prepared {
  record: Loaded;
  links: Link[];
  /** What the module had inherited when it was linked. */
  inherited?: Inherited;
}

export interface Schedule {
  /** Whether a file gives others any work. If not, it is loaded faster in its turn. */
  pays(file: string): boolean;
  /** No hook or transform could tell how a file was reached, so links are followed before the traversal has. */
  followsLinks: boolean;
  /** With this, it is transforms and hooks that are kept busy, this many at once. Without, it is the thread pool. */
  concurrency?: number;
}

interface Load {
  module: Module;
  byAmd: boolean;
  prepared: Promise<Prepared>;
  size: number;
}

/** Enough to keep the thread pool busy, and few enough that the next file needed is not long in the queue. */
const FOR_THREAD_POOL = { running: 32, files: 4096 };
const MOST_FILES_FOR_HOOKS = 256;
const MOST_CHARACTERS = 1 << 25;

/** Loads and links modules ahead of their turn. */
export class Scheduler {
  private readonly loads = new Map<string, Load>();
  private readonly seen = new Set<string>();
  private readonly wanted: Module[] = [];
  private characters = 0;
  private running = 0;
  private stopped = false;

  constructor(
    private readonly prepare: (module: Module) => Promise<Prepared>,
    private readonly schedule: Schedule,
  ) {}

  /** Says which modules are opened next, in their order. */
  want(modules: readonly Module[]): void {
    for (let index = modules.length - 1; index >= 0; index--)
      if (this.isWanted(modules[index].file)) this.wanted.push(modules[index]);
    this.fill();
  }

  /** The module's own load, or the one that was started for its file. */
  take(module: Module): Promise<Prepared> {
    const { file } = module;
    const ahead = this.loads.get(file);
    this.seen.add(file);
    if (!ahead && !this.schedule.pays(file)) return this.prepare(module);
    this.loads.delete(file);
    this.characters -= ahead?.size ?? 0;
    const isPlain = !module.leaf && module.input?.source === undefined && !module.input?.noparse;
    const fits = ahead && (ahead.module === module || isPlain) && ahead.byAmd === Boolean(module.inherited?.amd);
    const { prepared } = fits ? ahead : this.start(module);
    this.fill();
    return prepared;
  }

  /** Loads a module ahead of its turn, for `take` to find. */
  peek(module: Module): Promise<Prepared> {
    return remember(this.loads, module.file, () => this.start(module)).prepared;
  }

  stop(): void {
    this.stopped = true;
  }

  private isWanted(file: string): boolean {
    return !this.seen.has(file) && this.schedule.pays(file);
  }

  private start(module: Module): Load {
    this.seen.add(module.file);
    this.running++;
    const load = { module, byAmd: Boolean(module.inherited?.amd), prepared: this.prepare(module), size: 0 };
    const end = (): void => {
      this.running--;
      this.fill();
    };
    // Its turn in the traversal reports the error.
    load.prepared.then((prepared) => (this.loaded(load, prepared), end()), end);
    return load;
  }

  private loaded(load: Load, { record, links }: Prepared): void {
    if (this.loads.get(load.module.file) === load) this.characters += load.size = record.source.length;
    if (!this.schedule.followsLinks) return;
    for (let index = links.length - 1; index >= 0; index--) {
      const target = targetOf(links[index].outcome);
      if (target && !target.leaf && this.isWanted(target.file))
        this.wanted.push(moduleOf(target, links[index].edge.id, load.module));
    }
  }

  private fill(): void {
    const { concurrency } = this.schedule;
    const { running, files } = concurrency ? { running: concurrency, files: MOST_FILES_FOR_HOOKS } : FOR_THREAD_POOL;
    // Waking the thread pool costs as much as a small file does, so it gets its work in batches.
    if (this.stopped || (!concurrency && this.running > running / 2)) return;
    // Transforms may be dear, so they stay close to the traversal: the loads that are next in turn keep their places.
    const next: Module[] = [];
    const hasRoom = (): boolean => this.loads.size < files && this.characters < MOST_CHARACTERS;
    while (this.running < running && next.length < 2 * running && hasRoom()) {
      const module = this.wanted.pop();
      if (!module) break;
      if (!this.seen.has(module.file)) this.loads.set(module.file, this.start(module));
      if (concurrency && this.loads.has(module.file)) next.push(module);
    }
    for (const module of next.reverse()) this.wanted.push(module);
  }
}
