import path from 'node:path';
import type { Step, TransformCache, Watcher } from '../cache/transform-cache';

import { packageTransforms, transformName } from '../transform/choose';
import { TransformModules, noteUnobservedRun } from '../transform/load';
import { collectOutput, isTransformStream, transformError } from '../transform/run';
import type { Transformed, TransformSpec } from '../transform/types';
import type { WalkContext } from './context';
import type { Inputs } from './inputs';
import type { Module } from './module';

/** browserify's bundles depend on transforms seeing the path of the link. */
function pathShownOf({ file, linkPath, input }: Module): string {
  return input?.source === undefined ? (linkPath ?? file) : file;
}

export interface Chain {
  specs: TransformSpec[];
  /** Tells the chains of one file apart in the cache. */
  stage?: string;
  cache?: TransformCache;
  /** The caller has another text to try after a `SyntaxError`. */
  mayRefuse?: boolean;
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

  run(module: Module, { specs, stage, cache, mayRefuse = false }: Chain, input: Buffer): Promise<Transformed> {
    const { transformSlots, supervisor, pace } = this.context;
    return transformSlots.run(async () => {
      const deps: string[] = [];
      let bytes = input;
      for (const [index, spec] of specs.entries()) {
        while (pace.due()) await pace.turn();
        const step = this.stepOf(module, spec, { stage: `${stage} ${index}`, input: bytes, mayRefuse });
        const run = (watcher?: Watcher): Promise<Transformed> =>
          supervisor.watch(`The transform ${step.name}`, step.shownAs, () => this.apply(step, watcher));
        // A transform that cannot be found fails as it would without a cache.
        const output = await (cache && step.code && !supervisor.isClosed ? cache.through(step, run) : run());
        deps.push(...output.deps);
        bytes = output.bytes;
      }
      while (pace.due()) await pace.turn();
      return { bytes, deps };
    });
  }

  /** Finds a transform's module, and does not load it. */
  private stepOf(module: Module, spec: TransformSpec, more: Pick<Step, 'stage' | 'input' | 'mayRefuse'>): Step {
    const { project, host } = this.context;
    const [transform, options] = Array.isArray(spec) ? spec : [spec];
    const { file, pkg } = module;
    const shownAs = pathShownOf(module);
    const dirs = [path.dirname(shownAs), ...(pkg ? [pkg.__dirname] : []), project.basedir];
    const isFunction = typeof transform === 'function';
    return {
      ...more,
      code: isFunction ? transform : (this.modules.find(String(transform), dirs) ?? ''),
      options,
      name: transformName(spec),
      file,
      shownAs,
      load: () => (isFunction ? transform : this.modules.load(String(transform), dirs, shownAs)),
      announce: (stream) => void host.emit('transform', stream, shownAs),
    };
  }

  private async apply(
    { name, shownAs, options, input, load, announce }: Step,
    watcher?: Watcher,
  ): Promise<Transformed> {
    const inside: Watcher['inside'] = watcher?.inside ?? ((work) => work());
    const transform = inside(load);
    if (!watcher) noteUnobservedRun(transform);
    const given = options || {};
    const deps: string[] = [];
    try {
      const stream = inside(() =>
        transform(shownAs, Object.hasOwn(given, '_flags') ? given : { ...given, _flags: this.context.options }),
      );
      if (!isTransformStream(stream)) throw new Error(`The transform ${name} returned no stream`);
      stream.on('dep', (id) => deps.push(String(id)));
      watcher?.onStream(stream);
      announce(stream);
      const bytes = await inside(() => {
        const output = collectOutput(stream);
        if (input.length > 0) stream.write(input);
        stream.end();
        return output;
      });
      return { bytes, deps };
    } catch (error) {
      throw transformError(error, name, shownAs);
    }
  }
}
