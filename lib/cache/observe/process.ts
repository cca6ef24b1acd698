// Notes what a transform reads of the environment and the command line, and the processes that it starts.

import { syncBuiltinESMExports } from 'node:module';
import { nodeChildProcess } from '../../libraries';
import { inputOf, type Input } from '../inputs';
import { caller, noteDoubt, noteInput, noting, unnoted, type Caller } from './observation';
import { bindingOf, viewing, wrapping, type Patch } from './patch';

/** These look at every variable or argument, but only to decide how to print. */
const PRINTERS = /[\\/]node_modules[\\/](?:debug|supports-color|has-flag|picocolors|colorette|chalk|kleur)[\\/]/;

const isPrinter = ({ file = '' }: Caller): boolean => PRINTERS.test(file);

/** Node's own reads are for the same end, or for a new process. */
const isIdle = (by: Caller): boolean => isPrinter(by) || by.through.length > 0;

function read(input: Input): void {
  noting((observation) => noteInput(observation, input, isIdle));
}

function readVariable(name: string | symbol): void {
  if (typeof name === 'string') read(inputOf('variable', name));
}

function writeVariable(name: string | symbol): void {
  noting((observation) => {
    if (!isIdle(caller())) observation.effect ??= `sets the variable ${String(name)}`;
  });
}

const ENVIRONMENT: ProxyHandler<NodeJS.ProcessEnv> = {
  get: (target, name) => (readVariable(name), Reflect.get(target, name)),
  has: (target, name) => (readVariable(name), Reflect.has(target, name)),
  ownKeys: (target) => (read(inputOf('variableNames')), Reflect.ownKeys(target)),
  getOwnPropertyDescriptor(target, name) {
    // `Object.keys` asks this of every name, and takes no value.
    if (!noting(({ trace }) => trace.timesTouched(inputOf('variableNames')))) readVariable(name);
    return Reflect.getOwnPropertyDescriptor(target, name);
  },
  set: (target, name, value) => (writeVariable(name), Reflect.set(target, name, value)),
  deleteProperty: (target, name) => (writeVariable(name), Reflect.deleteProperty(target, name)),
};

const readCommandLine = (): void => noting((observation) => noteInput(observation, inputOf('commandLine'), isPrinter));

const COMMAND_LINE: ProxyHandler<string[]> = { get: (target, name) => (readCommandLine(), Reflect.get(target, name)) };

const views = new WeakMap<object, NodeJS.ProcessEnv>();
let isForImports = false;

function environmentView(environment: NodeJS.ProcessEnv): NodeJS.ProcessEnv {
  const shared = (): NodeJS.ProcessEnv => {
    if (!views.has(environment)) views.set(environment, new Proxy(environment, ENVIRONMENT));
    return views.get(environment) as NodeJS.ProcessEnv;
  };
  const view = noting(({ onEnvironment }) => {
    if (!onEnvironment || isIdle(caller())) return shared();
    const own = new Proxy(environment, ENVIRONMENT);
    onEnvironment(own);
    return own;
  });
  return view ?? (isForImports ? shared() : environment);
}

function commandLineView(argv: string[]): string[] {
  if (isForImports) return new Proxy(argv, COMMAND_LINE);
  readCommandLine();
  return argv;
}

/** `import { env } from 'node:process'` asks `process` once, and outside any transform. */
export function updateImports(): void {
  isForImports = true;
  unnoted(syncBuiltinESMExports);
  isForImports = false;
}

function noteStart(what: string): void {
  noting((observation) => {
    noteDoubt(observation, `starts a ${what}`);
    observation.guard?.();
  });
}

export function processPatches(): Patch[] {
  const starting = (holder: object): Patch => wrapping(holder, 'spawn', (call) => (noteStart('process'), call()));
  const onWorker = (): void => noting((observation) => noteDoubt(observation, 'starts a thread'));
  return [
    viewing(process, 'env', environmentView),
    viewing(process, 'argv', commandLineView),
    starting(nodeChildProcess().ChildProcess.prototype),
    starting(bindingOf('spawn_sync')),
    () => {
      process.on('worker', onWorker);
      return () => void process.off('worker', onWorker);
    },
  ];
}
