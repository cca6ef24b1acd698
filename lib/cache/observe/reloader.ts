// The process that preloaded.ts starts. What it loads may neither write nor start anything.
import { readFileSync, writeFileSync } from 'node:fs';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';

import { inputOf } from '../inputs';
import { within, type Observation } from './observation';
import { startObserving } from './observer';
import type { ReloadRequest, Reloaded } from './preloaded';
import { Scratch } from './scratch';
import { Trace } from './trace';

async function reload(modules: ReloadRequest['groups'][number], scratch: Scratch): Promise<Reloaded> {
  const trace = new Trace();
  const views: WeakRef<object>[] = [];
  const observation: Observation = {
    trace,
    writes: new Map(),
    guard(file) {
      if (file === undefined || !scratch.isScratch(file))
        throw new Error((trace.doubt ??= `writes ${file} as it loads`));
    },
    onEnvironment: (view) => views.push(new WeakRef(view)),
  };
  for (const { file, isImported } of modules) {
    try {
      await within(observation, () => (isImported ? import(pathToFileURL(file).href) : void require(file)));
    } catch {
      trace.doubt ??= `uses ${file}, which was loaded before the build and cannot be loaded again`;
    }
  }
  // A module that has kept the real `process.env` may read any variable unseen.
  await setImmediate();
  globalThis.gc?.();
  if (views.some((view) => view.deref())) trace.touch(inputOf('environment'));
  scratch.resultIn(observation.writes);
  const touches = [...trace.touches].filter(({ input }) => !scratch.isOwn(input));
  return { inputs: touches.map(({ input, state }) => [input, state]), doubt: trace.anyDoubt };
}

async function main(): Promise<void> {
  const { argv, homes, groups } = JSON.parse(readFileSync(0, 'utf8')) as ReloadRequest;
  process.argv = argv;
  startObserving();
  const answers: Reloaded[] = [];
  for (const modules of groups) answers.push(await reload(modules, new Scratch(homes)));
  writeFileSync(3, JSON.stringify(answers));
  process.removeAllListeners('exit').exit(0);
}

void main();
