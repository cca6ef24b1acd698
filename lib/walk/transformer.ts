import path from 'node:path';
import { packageTransforms, transformName } from '../transform/choose';
import { TransformModules } from '../transform/load';
import { collectOutput, isTransformStream, transformError } from '../transform/run';
import type { TransformFunction, TransformSpec } from '../transform/types';
import type { WalkContext } from './context';
import type { Inputs } from './inputs';
import type { Module } from './module';

export interface Transformed {
  bytes: Buffer;
  /** Specifiers from `dep` events. */
  deps: string[];
}

/** Applies the right transforms to a module. */
export class Transformer {
  private readonly modules: TransformModules;

  constructor(
    private readonly context: WalkContext,
    private readonly inputs: Inputs,
  ) {
    this.modules = new TransformModules(context.project.paths);
  }

  get mayApply(): boolean {
    return (
      this.inputs.transforms.length + this.inputs.globalTransforms.length > 0 ||
      Boolean(this.context.options.transformKey)
    );
  }

  choose(module: Module): TransformSpec[] {
    if (!this.mayApply) return [];
    const { context, inputs } = this;
    const own = !module.foreign && context.isTopLevel(module.linkPath ?? module.file) ? inputs.transforms : [];
    return [...own, ...packageTransforms(module.pkg, context.options.transformKey), ...inputs.globalTransforms];
  }

  run(module: Module, specs: TransformSpec[], input: Buffer): Promise<Transformed> {
    const { transformSlots, supervisor, pace } = this.context;
    // browserify's bundles depend on transforms seeing the path of the link.
    const file = module.input?.source === undefined ? (module.linkPath ?? module.file) : module.file;
    return transformSlots.run(async () => {
      const deps: string[] = [];
      let bytes = input;
      for (const spec of specs) {
        while (pace.due()) await pace.turn();
        const apply = (): Promise<Buffer> => this.apply(spec, this.functionOf(spec, module, file), file, bytes, deps);
        bytes = await supervisor.watch(`The transform ${transformName(spec)}`, file, apply);
      }
      return { bytes, deps };
    });
  }

  private functionOf(spec: TransformSpec, { pkg }: Module, file: string): TransformFunction {
    const transform = Array.isArray(spec) ? spec[0] : spec;
    if (typeof transform === 'function') return transform;
    const dirs = [path.dirname(file), ...(pkg ? [pkg.__dirname] : []), this.context.project.basedir];
    return this.modules.load(String(transform), dirs, file);
  }

  private async apply(
    spec: TransformSpec,
    transform: TransformFunction,
    file: string,
    input: Buffer,
    deps: string[],
  ): Promise<Buffer> {
    const given = (Array.isArray(spec) && spec[1]) || {};
    try {
      const stream = transform(
        file,
        Object.hasOwn(given, '_flags') ? given : { ...given, _flags: this.context.options },
      );
      if (!isTransformStream(stream)) throw new Error(`The transform ${transformName(spec)} returned no stream`);
      stream.on('dep', (id) => deps.push(String(id)));
      this.context.host.emit('transform', stream, file);
      const output = collectOutput(stream);
      if (input.length > 0) stream.write(input);
      stream.end();
      return await output;
    } catch (error) {
      throw transformError(error, transformName(spec), file);
    }
  }
}
