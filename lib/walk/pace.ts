const SLICE_MS = 8;

/** Lets synchronous work give the event loop a turn: `while (pace.due()) await pace.turn()`. */
export class Pace {
  // Date.now costs a fraction of performance.now, and a jump of the clock only moves one turn.
  private lastTurn = Date.now();
  private pending?: Promise<void>;

  due(): boolean {
    return Math.abs(Date.now() - this.lastTurn) >= SLICE_MS;
  }

  turn(): Promise<void> {
    return (this.pending ??= new Promise((resolve) => {
      setImmediate(() => {
        this.pending = undefined;
        this.lastTurn = Date.now();
        resolve();
      });
    }));
  }
}

/** Runs at most `free` jobs at once, in the order of asking. */
export class Slots {
  private readonly waiting = new Set<() => void>();

  constructor(private free: number) {}

  async run<T>(job: () => Promise<T>): Promise<T> {
    if (this.free >= 1) this.free--;
    else await new Promise<void>((resolve) => this.waiting.add(resolve));
    try {
      return await job();
    } finally {
      const [next] = this.waiting;
      if (this.waiting.delete(next)) next();
      else this.free++;
    }
  }
}
