// Babel takes longer than all the rest of a build, so it runs beside the walk.
import { availableParallelism } from 'node:os';
import type { Worker } from 'node:worker_threads';
import { babelWorker } from '../../libraries';
import type { Edition } from '../../policy';

export interface Task {
  source: string;
  edition: Edition;
  sourceMaps: boolean;
  /** What has no form in the edition stays. */
  isLenient: boolean;
}

/** A `mark` tells the node that has no form in the edition. */
export type Answer =
  | { code: string; map?: { names: string[]; mappings: string }; misleadsEval?: boolean }
  | { refusal: string; mark?: string };

interface Thread {
  worker: Worker;
  /** In the order of their tasks. */
  waiting: { resolve(answer: Answer): void; reject(error: unknown): void }[];
}

const MOST_THREADS = 4;
/** A new thread starts cold, so it has to have this much to do. */
const LONG_QUEUE = 8;

const threads = new Set<Thread>();

function start(): Thread {
  const thread: Thread = { worker: babelWorker(), waiting: [] };
  const { worker, waiting } = thread;
  worker.on('message', (answer: Answer) => {
    waiting.shift()?.resolve(answer);
    // An idle thread must not keep the process alive.
    if (waiting.length === 0) worker.unref();
  });
  worker.on('error', (error) => {
    threads.delete(thread);
    for (const { reject } of waiting.splice(0)) reject(error);
  });
  threads.add(thread);
  return thread;
}

export function askBabel(task: Task): Promise<Answer> {
  const [idlest] = [...threads].sort((a, b) => a.waiting.length - b.waiting.length);
  const hasRoom = threads.size < Math.min(MOST_THREADS, availableParallelism() - 1);
  const { worker, waiting } = !idlest || (idlest.waiting.length >= LONG_QUEUE && hasRoom) ? start() : idlest;
  return new Promise((resolve, reject) => {
    waiting.push({ resolve, reject });
    worker.ref();
    worker.postMessage(task);
  });
}
