import path from 'node:path';
import type { TransformListener } from '../cache/record-cache';
import type { Step } from '../cache/transform-inputs';

import { packageTransforms, transformName } from '../transform/choose';
import { TransformModules } from '../transform/load';
import { collectOutput, isTransformStream, transformError } from '../transform/run';
import type { Transformed, TransformFunction, TransformSpec } from '../transform/types';
import type { WalkContext } from './context';
import type { Inputs } from './inputs';
import type { Module } from './module';

/** browserify's bundles depend on transforms seeing the path of the link. */
export function pathShownOf({ file, linkPath, input }: Module): string {
  return input?.source === undefined ? (linkPath ?? file) : file;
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

  /** Finds a transform's module, and does not load it. */
  locate(module: Module, spec: TransformSpec): Step | undefined {
    const [transform, options] = Array.isArray(spec) ? spec : [spec];
    const code =
      typeof transform === 'function' ? transform : this.modules.find(String(transform), this.dirsFor(module));
    return code ? [code, options] : undefined;
  }

  run(module: Module, specs: TransformSpec[], input: Buffer, listener?: TransformListener): Promise<Transformed> {
    const { transformSlots, supervisor, pace } = this.context;
    const file = pathShownOf(module);
    return transformSlots.run(async () => {
      const deps: string[] = [];
      let bytes = input;
      for (const spec of specs) {
        while (pace.due()) await pace.turn();
        const apply = (): Promise<Buffer> =>
          this.apply(spec, this.functionOf(spec, module, file), file, bytes, deps, listener);
        bytes = await supervisor.watch(`The transform ${transformName(spec)}`, file, apply);
      }
      while (pace.due()) await pace.turn();
      return { bytes, deps };
    });
  }

  private functionOf(spec: TransformSpec, module: Module, file: string): TransformFunction {
    const transform = Array.isArray(spec) ? spec[0] : spec;
    if (typeof transform === 'function') return transform;
    return this.modules.load(String(transform), this.dirsFor(module), file);
  }

  private dirsFor(module: Module): string[] {
    const { pkg } = module;
    return [path.dirname(pathShownOf(module)), ...(pkg ? [pkg.__dirname] : []), this.context.project.basedir];
  }

  private async apply(
    spec: TransformSpec,
    transform: TransformFunction,
    file: string,
    input: Buffer,
    deps: string[],
    listener?: TransformListener,
  ): Promise<Buffer> {
    const given = (Array.isArray(spec) && spec[1]) || {};
    try {
      const stream = transform(
        file,
        Object.hasOwn(given, '_flags') ? given : { ...given, _flags: this.context.options },
      );
      if (!isTransformStream(stream)) throw new Error(`The transform ${transformName(spec)} returned no stream`);
      stream.on('dep', (id) => deps.push(String(id)));
      listener?.(stream, file, input);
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
