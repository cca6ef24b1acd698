import path from 'node:path';
import { mapIn, remember } from '../collections';
import { parentOf } from '../files/tree';
import { isInside, isInstalled } from '../paths';
import type { TransformFunction, TransformOptions } from '../transform/types';
import { LoadedCode } from './code';
import { changedAfter, digestOf, digestOfValue, stateOf } from './digest';
import { Environment } from './environment';
import { Identities } from './identity';
import { announcedIn, type Run } from './runs';
import { Settings } from './settings';

/** Somebody else's code that a file goes through: the file of a module or a function, and its options. */
export type Step = [code: string | TransformFunction | ((source: string) => string[]), options?: TransformOptions];

/** All that goes into a transform's output besides the text that it is given. */
export class TransformInputs {
  private readonly start = Date.now();
  private readonly environment = new Environment();
  private readonly settings = new Settings(this.environment);
  private readonly code = new LoadedCode();
  private readonly identities: Identities;
  private readonly steps = new Map<Step[0], Map<Step[1], string>>();
  private readonly files = new Map<string, string>();
  private readonly codeFiles = new Map<string, string>();
  private readonly shared: string;

  constructor(
    private readonly basedir: string,
    flags: object,
  ) {
    this.identities = new Identities(basedir, this.settings);
    const cwd = process.cwd();
    this.shared = digestOfValue([
      cwd,
      this.settings.above(cwd),
      this.settings.above(basedir),
      this.identities.ofFlags(flags),
    ]);
  }

  /** What is known before the steps run. Throws `Unidentified`. */
  before(steps: (Step | 'lowering')[], file: string, source: string): string[] {
    const identities = steps.map((step) => (step === 'lowering' ? step : this.identityOf(step)));
    return [...identities, this.shared, this.settings.above(parentOf(file)), this.environment.namedIn(source)];
  }

  /** What only their runs have told. */
  after(runs: Run[], variables: string[]): string {
    const files = announcedIn(runs).map((file) =>
      remember(this.files, path.resolve(file), () => digestOf(stateOf(file))),
    );
    return files.join() + this.environment.of(variables);
  }

  /** A file that changes during a walk may have been read before or after that. */
  heldStill(runs: Run[]): boolean {
    return !announcedIn(runs).some((file) => changedAfter(file, this.start));
  }

  ofCode(files: string[]): string {
    const digestOfFile = (file: string): string => file + this.environment.withCode(file);
    return digestOf(files.map((file) => remember(this.codeFiles, file, digestOfFile)).join());
  }

  /** The files of code that the steps have loaded so far. `stale` is one that no longer is what they saw. */
  loadedCode(): { files: string[]; stale?: string } {
    const settings = this.settings.files;
    const scripts = settings.filter(
      (file) => /\.m?js$/.test(file) && !isInstalled(file) && isInside(parentOf(file), this.basedir),
    );
    const { files, stale } = this.code.list(this.identities.modules, scripts);
    return { files, stale: stale ?? settings.find((file) => changedAfter(file, this.start)) };
  }

  private identityOf([code, options]: Step): string {
    return remember(mapIn(this.steps, code), options, () => {
      if (typeof code === 'string') this.identities.modules.add(code);
      const identity = JSON.stringify([
        typeof code === 'string' ? code : this.identities.ofFunction(code),
        this.identities.ofValue(options),
      ]);
      return digestOf(identity) + this.environment.namedIn(identity);
    });
  }
}
