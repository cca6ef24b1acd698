import { listOf } from '../collections';
import type { TransformSpec, TransformStream } from '../transform/types';
import type { ModuleRow, Package, Warning } from '../types';
import { topParent } from './context';
import type { Extensions } from './extensions';
import { Inputs, type Input, type SourceStream } from './inputs';
import { checkOptions, type Order, type Parent, type WalkOptions } from './options';
import { RowStream } from './row-stream';
import { Walk } from './walk';

export type Files = string | SourceStream | (string | SourceStream)[];

export interface DepsEvents {
  file: [file: string, id: string];
  transform: [stream: TransformStream, file: string];
  package: [pkg: Package];
  missing: [id: string, parent: Parent];
  builtin: [id: string, parent: Parent];
  warning: [warning: Warning];
}

/** Takes paths and rows; once its input has ended, gives a row for each file in the graph. */
export class DepsStream extends RowStream<ModuleRow, DepsEvents> {
  /** The options in use, which transforms see as `_flags`. */
  readonly options: WalkOptions;
  /** The parent that a `resolve` hook gets for an input. */
  readonly top: Parent;
  readonly transforms: TransformSpec[];
  readonly globalTransforms: TransformSpec[];
  private readonly inputs: Inputs;
  private readonly defaultOrder: Order;
  private walk?: Walk;

  constructor(
    files: Files | undefined,
    options: WalkOptions = {},
    private readonly extensions: Extensions = {},
  ) {
    super(options.signal);
    checkOptions(options);
    this.options = { ...options, modules: options.modules || {}, expose: options.expose || {} };
    this.top = topParent(options);
    this.inputs = new Inputs(options);
    this.transforms = this.inputs.transforms;
    this.globalTransforms = this.inputs.globalTransforms;
    this.defaultOrder = files === undefined ? 'deps-first' : 'entry-first';
    if (files === undefined) return;
    for (const file of listOf(files)) this.inputs.addFile(file);
    if (!this.destroyed) this.end();
  }

  protected accept(input: unknown): void | Promise<void> {
    this.inputs.add(input as Input);
  }

  protected produce(): Promise<AsyncIterable<ModuleRow>> {
    this.extensions.beforeWalk?.();
    this.walk = new Walk(this.inputs, this.options, this.host, this.extensions);
    return this.walk.start(this.options.order ?? this.defaultOrder, this.top);
  }

  protected override release(): void {
    this.walk?.stop();
  }
}
