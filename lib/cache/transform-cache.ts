// Keeps the output of each transform, by its input and by all that it was seen to touch.

import path from 'node:path';
import { mapIn, remember } from '../collections';
import { isInstalled } from '../paths';
import { unobservedRuns } from '../transform/load';
import type { Transformed, TransformFunction, TransformOptions, TransformStream } from '../transform/types';
import { adviceFor } from './advice';
import { digestOf, digestOfValue } from './digest';
import type { EntryKey } from './entries';
import { listenTo, replay, type Heard } from './events';
import { Identities, Unidentified, type Identity } from './identity';
import { inputOf, pathOf, stateOf, statsOf, type Input } from './inputs';
import { unnoted, within, type Observation } from './observe/observation';
import { startObserving, stopObserving } from './observe/observer';
import { observePreloaded } from './observe/preloaded';
import { Scratch } from './observe/scratch';
import { codeOfLoaded, hasHeld, traceOf, type Touch, type Trace } from './observe/trace';
import { sharedKey, type Store } from './store';

export interface TransformSettings {
  basedir: string;
  /** The options of the walk, which every transform is shown. */
  flags: { cacheKey?: unknown };
  isPlugin: boolean;
}

/** One transform that is due on one file. */
export interface Step {
  /** A function, or the file of its module. */
  code: string | TransformFunction;
  options?: TransformOptions;
  name: string;
  /** Its place among the file's transforms. */
  stage: string;
  file: string;
  /** The path that it is given. */
  shownAs: string;
  input: Buffer;
  /** A `SyntaxError` is an answer, which the caller only needs to know of. */
  mayRefuse: boolean;
  load(): TransformFunction;
  /** Emits the `transform` event. */
  announce(stream: object): void;
}

/** How a run lets itself be observed. */
export interface Watcher {
  /** For every call of the transform's code. */
  inside<T>(work: () => T): T;
  onStream(stream: TransformStream): void;
}

interface Stored extends Heard {
  deps: string[];
  outcome: 'changed' | 'same' | 'refused';
  /** Stands for what only the loaded function can tell. */
  mark?: string;
}

interface Finished {
  key: EntryKey;
  name: string;
  observation: Observation;
  transform: TransformFunction;
  stored: Stored;
  bytes?: Buffer;
}

function cacheKeyOf(transform: TransformFunction): unknown {
  return (transform as { cacheKey?: unknown }).cacheKey;
}

export class TransformCache {
  private readonly start = Date.now();
  private readonly identities = new Identities();
  private readonly steps = new Map<Step['code'], Map<Step['options'], Identity | Unidentified>>();
  private readonly shared: string;
  private readonly states = new Map<Input, string>();
  private readonly lists = new Map<string, boolean>();
  private readonly lateWrites = new Map<Trace, Observation['writes']>();
  private readonly finished: Finished[] = [];
  /** By the name of a transform, why its work is not kept. */
  private readonly reasons = new Map<string, string>();
  private observer?: { failure?: string };

  constructor(
    private readonly store: Store,
    private readonly settings: TransformSettings,
  ) {
    this.shared = digestOfValue([process.cwd(), this.identities.ofFlags(settings.flags)]);
  }

  /** The output that was kept, if nothing that went into it has changed. Or else that of `run`. */
  async through(step: Step, run: (watcher: Watcher) => Promise<Transformed>): Promise<Transformed> {
    const { file, stage, shownAs, input } = step;
    const identity = this.identityOf(step);
    if (identity instanceof Unidentified) return run(this.observe(step).watcher);
    const key = {
      file,
      stage,
      digest: digestOf([identity.digest, this.shared, shownAs, digestOf(input)].join()),
      needs: [],
    };
    const found = this.store.get(key, ({ data, body, needs }) => {
      if (!needs.every((digest) => this.isCurrent(digest))) return undefined;
      const stored = JSON.parse(data) as Stored;
      return stored.mark === undefined || stored.mark === this.markNow(step, identity) ? { stored, body } : undefined;
    });
    if (found && replay(found.stored, step.announce)) {
      const { outcome, deps } = found.stored;
      if (outcome === 'refused') throw new SyntaxError(`${step.name} cannot parse ${file}`);
      return { bytes: outcome === 'same' ? input : found.body, deps };
    }
    const { observation, watcher, heard } = this.observe(step, identity);
    const keep = (outcome: Stored['outcome'], deps: string[], bytes?: Buffer): void => {
      const transform = step.load();
      observation.lateWrites = mapIn(this.lateWrites, observation.trace);
      const stored = { ...heard, deps, outcome, mark: this.markOf(transform) };
      this.finished.push({ key, name: step.name, observation, transform, stored, bytes });
    };
    try {
      const output = await run(watcher);
      if (output.bytes.equals(input)) keep('same', output.deps);
      else keep('changed', output.deps, output.bytes);
      return output;
    } catch (error) {
      if (step.mayRefuse && (error as Error).name === 'SyntaxError' && observation.trace.isLoaded) keep('refused', []);
      throw error;
    }
  }

  /** Stores the runs whose inputs are known. Gives a sentence for each transform that has others. */
  close(): string[] {
    if (!this.observer) return [];
    stopObserving();
    const { finished, reasons, settings } = this;
    if (this.observer.failure)
      return [`Transforms are not cached, since this Node does not let them be observed (${this.observer.failure})`];
    const homes = [settings.basedir, process.cwd()];
    const scratch = new Scratch(homes);
    const late = new Map(Array.from(this.lateWrites, ([trace, writes]) => [trace, scratch.resultIn(writes)]));
    const effects = finished.map(({ observation: { trace, writes, effect } }) => {
      const file = scratch.resultIn(writes) ?? late.get(trace);
      return file === undefined ? effect : `writes ${file}`;
    });
    const firstUses = finished.map(
      ({ observation, transform }) => [observation.trace, unobservedRuns.get(transform)?.since ?? this.start] as const,
    );
    observePreloaded(new Map(firstUses), homes);
    const needs = new Map<Trace, string[] | undefined>();
    finished.forEach(({ key, name, observation: { trace }, transform, stored, bytes }, index) => {
      const isVouchedFor = (cacheKeyOf(transform) ?? settings.flags.cacheKey) !== undefined;
      const obstacle = isVouchedFor ? undefined : (effects[index] ?? trace.anyDoubt);
      if (obstacle)
        return void remember(
          reasons,
          name,
          () =>
            `The transform ${name} ${obstacle}, so that work is not cached; if a build may skip it, vouch for it with a cacheKey that changes when its results do`,
        );
      const lists = remember(needs, trace, () => this.storeInputs(trace, name, scratch));
      if (lists) this.store.set({ ...key, needs: lists }, JSON.stringify(stored), bytes);
    });
    return [...reasons.keys()].sort().map((name) => reasons.get(name) as string);
  }

  private identityOf({ code, options, name }: Step): Identity | Unidentified {
    return remember(mapIn(this.steps, code), options, () => {
      try {
        return this.identities.of(code, options);
      } catch (error) {
        if (!(error instanceof Unidentified)) throw error;
        const subject =
          error.value === code ? 'it is no export of a CommonJS module' : `${error.message} cannot be identified`;
        const message = `The transform ${name} is not cached, since ${subject}; ${adviceFor(error.value, code, this.settings)}`;
        this.reasons.set(message, message);
        return error;
      }
    });
  }

  private observe(
    { code, shownAs }: Step,
    identity?: Identity,
  ): { observation: Observation; watcher: Watcher; heard: Heard } {
    this.observer ??= { failure: startObserving() };
    // A build script makes its function anew for each build, and may share a variable among those.
    const trace = traceOf(typeof code !== 'string' && identity?.modules.length === 0 ? identity.digest : code);
    const observation = { trace, writes: new Map() };
    const heard = { events: [], dropped: [] };
    for (const file of identity?.modules ?? []) trace.add(codeOfLoaded(file));
    const onStream: Watcher['onStream'] = (stream) => {
      trace.isLoaded = true;
      listenTo(stream, heard, (name, file, deliver) => {
        // A native addon can tell what it has read only in this way.
        if (name !== 'dep' && file !== shownAs)
          unnoted(() => trace.touch(inputOf(statsOf(file)?.isDirectory() ? 'listing' : 'content', path.resolve(file))));
        // watchify starts to watch the file, which is none of the transform's doing.
        return within(undefined, deliver);
      });
    };
    return { observation, heard, watcher: { inside: (work) => within(observation, work), onStream } };
  }

  /** What a function has read while nobody observed it is unknown, so its work then serves only itself. */
  private markOf(transform: TransformFunction): string | undefined {
    const marks = [cacheKeyOf(transform), unobservedRuns.get(transform)?.id];
    return marks.some((mark) => mark !== undefined) ? digestOfValue(marks) : undefined;
  }

  private markNow(step: Step, identity: Identity): string | undefined {
    try {
      return this.markOf(this.observe(step, identity).watcher.inside(step.load));
    } catch {
      // Its run will report that.
      return undefined;
    }
  }

  private isCurrent(digest: string): boolean {
    return remember(this.lists, digest, () => {
      const inputs = this.store.get(sharedKey(digest), ({ data }) => JSON.parse(data) as [Input, string][]);
      return inputs?.every(([input, state]) => remember(this.states, input, stateOf) === state) ?? false;
    });
  }

  /** Gives the digests of two lists, since that of the installed files is long and seldom changes. */
  private storeInputs(trace: Trace, name: string, scratch: Scratch): string[] | undefined {
    const touches = [...trace.touches].filter(({ input }) => !scratch.isOwn(input));
    trace.outdated ??= touches.find((touch) => !hasHeld(touch, this.start));
    if (trace.outdated) {
      const file = pathOf(trace.outdated.input);
      if ([...trace.modules].some((module) => module.file === file))
        this.reasons.set(
          name,
          `The transform ${name} is not cached, since ${file} changed while it was in use; start the build again`,
        );
      return undefined;
    }
    const isOfPackage = ({ input }: Touch): boolean => isInstalled(input);
    return [touches.filter((touch) => !isOfPackage(touch)), touches.filter(isOfPackage)].map((list) => {
      const data = JSON.stringify([...new Map(list.map(({ input, state }) => [input, state]))].sort());
      const digest = digestOf(data);
      if (!this.store.get(sharedKey(digest), () => true)) this.store.set(sharedKey(digest), data);
      return digest;
    });
  }
}
