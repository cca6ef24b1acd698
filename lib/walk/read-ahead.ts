import type { Inherited } from '../resolve/types';
import { targetOf, type Link } from './linker';
import type { Content, Module } from './module';

export interface Prepared {
  content: Content;
  links: Link[];
  /** What the module had inherited when it was linked. */
  inherited?: Inherited;
}

/** Files in flight. Enough to keep the thread pool busy, and few enough that the next one needed is not long in the queue. */
const MOST_RUNNING = 32;
const MOST_HELD_FILES = 4096;
const MOST_HELD_CHARACTERS = 1 << 25;

/**
 * Loads files before the traversal has found them, so that the thread pool never waits for it. This is only right
 * for a walk in which no hook or transform could tell how a file was reached.
 */
export class ReadAhead {
  private readonly loads = new Map<string, Promise<Prepared>>();
  private readonly seen = new Set<string>();
  private readonly wanted: Module[] = [];
  private readonly sizes = new Map<string, number>();
  private held = 0;
  private running = 0;
  private stopped = false;

  constructor(
    private readonly load: (module: Module) => Promise<Prepared>,
    /** A file that gives the thread pool no work is loaded faster in its turn. */
    private readonly pays: (file: string) => boolean,
  ) {}

  /** The module's own load, or the one that was started for its file. */
  take(module: Module): Promise<Prepared> {
    const { file } = module;
    if (!this.pays(file) && !module.input) {
      this.seen.add(file);
      return this.load(module);
    }
    const differs = module.leaf || module.inherited || module.input?.source !== undefined || module.input?.noparse;
    const ahead = differs ? undefined : this.loads.get(file);
    this.loads.delete(file);
    this.held -= this.sizes.get(file) ?? 0;
    this.sizes.delete(file);
    const loading = ahead ?? this.start(module);
    this.fill();
    return loading;
  }

  stop(): void {
    this.stopped = true;
  }

  private start(module: Module): Promise<Prepared> {
    this.seen.add(module.file);
    this.running++;
    const loading = this.load(module);
    // Its turn in the traversal reports the error.
    void loading
      .then(
        (prepared) => this.loaded(module, prepared),
        () => undefined,
      )
      .then(() => {
        this.running--;
        this.fill();
      });
    return loading;
  }

  private loaded(parent: Module, { content, links }: Prepared): void {
    if (this.loads.has(parent.file) && !this.sizes.has(parent.file)) {
      this.sizes.set(parent.file, content.source.length);
      this.held += content.source.length;
    }
    for (let index = links.length - 1; index >= 0; index--) {
      const { edge, outcome } = links[index];
      const target = targetOf(outcome);
      if (!target || target.leaf || this.seen.has(target.file) || !this.pays(target.file)) continue;
      const { file, linkPath, pkg } = target;
      this.wanted.push({
        file,
        linkPath,
        pkg,
        leaf: undefined,
        request: edge.id,
        parent,
        input: undefined,
        inherited: undefined,
        foreign: parent.foreign,
        inNodeModules: parent.inNodeModules,
        computed: false,
      });
    }
  }

  /** Waking the thread pool costs as much as a small file does, so it gets its work in batches. */
  private fill(): void {
    if (this.stopped || this.running > MOST_RUNNING / 2) return;
    while (this.running < MOST_RUNNING && this.loads.size < MOST_HELD_FILES && this.held < MOST_HELD_CHARACTERS) {
      const module = this.wanted.pop();
      if (!module) return;
      if (!this.seen.has(module.file)) this.loads.set(module.file, this.start(module));
    }
  }
}
