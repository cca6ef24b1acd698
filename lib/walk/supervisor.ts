import { AsyncLocalStorage } from 'node:async_hooks';
import { adopt, failure, messageOf, type DepstreamError } from '../errors';

interface Task {
  /** Such as "The transform babelify". */
  who: string;
  file: string;
  fail(error: DepstreamError): void;
}

const LONGEST_TIMER = 2 ** 31 - 1;

/** The unfinished tasks of every walk, so that the process needs one listener. */
const unfinished = new Set<Task>();
let currentTask: AsyncLocalStorage<Task> | undefined;

function stalled({ who, file }: Task, how: string, cure: string): DepstreamError {
  return failure('STALLED', `${who} ${how} for ${file}`, { file, cure });
}

// With nothing left to wait for, the process would exit as if the walk had succeeded.
function failUnfinished(): void {
  for (const task of unfinished)
    task.fail(stalled(task, 'never ended', 'A transform must end its stream, and a hook must call back.'));
  // Gives the event loop a reason to deliver the errors and to come back here.
  setImmediate(() => undefined);
}

/** Makes `blameTask` possible. It slows every promise in the process, so only a command turns it on. */
export function traceTasks(): void {
  currentTask ??= new AsyncLocalStorage();
}

/** Fails the task that an uncaught exception came from, if there is one. */
export function blameTask(thrown: unknown): boolean {
  const task = currentTask?.getStore();
  if (!task || !unfinished.has(task)) return false;
  task.fail(
    failure('TRANSFORM_FAILED', `${task.who} threw for ${task.file}: ${messageOf(thrown)}`, {
      file: task.file,
      cause: thrown,
    }),
  );
  return true;
}

/** Watches other people's asynchronous code, so that it can neither hang a walk nor end it silently. */
export class Supervisor {
  private readonly releases = new Set<() => void>();
  isClosed = false;

  constructor(
    private readonly timeout: number,
    /** Ends the walk with an error that no pending promise can carry. */
    private readonly abort: (error: DepstreamError) => void,
  ) {}

  /** Never settles once the supervisor is closed, which stops all work that waits on it. */
  watch<T>(who: string, file: string, start: () => Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      if (this.isClosed) return;
      const release = (): boolean => {
        clearTimeout(timer);
        unfinished.delete(task);
        if (unfinished.size === 0) process.off('beforeExit', failUnfinished);
        return this.releases.delete(release);
      };
      const task: Task = { who, file, fail: (error) => release() && reject(error) };
      const giveUp = (): void =>
        task.fail(
          stalled(
            task,
            `did not end within the timeout of ${this.timeout} ms`,
            'Raise timeout (--timeout) if it is just slow.',
          ),
        );
      const timer = setTimeout(giveUp, Math.min(this.timeout, LONGEST_TIMER)).unref();
      if (unfinished.size === 0) process.on('beforeExit', failUnfinished);
      unfinished.add(task);
      this.releases.add(release);
      const run = async (): Promise<T> => start();
      (currentTask ? currentTask.run(task, run) : run()).then((value) => release() && resolve(value), task.fail);
    });
  }

  /** Calls a hook that answers through a callback, and gives the callback's arguments. */
  callHook<Answer extends unknown[]>(
    name: string,
    file: string,
    call: (callback: (...answer: Answer) => void) => unknown,
  ): Promise<Answer> {
    const ask = (resolve: (answer: Answer) => void, reject: (error: unknown) => void): void => {
      let answered = false;
      const failed = (thrown: unknown): void => (answered ? this.abort : reject)(hookError(thrown, name, file));
      try {
        const returned = call((...answer) => {
          if (answered)
            this.abort(
              failure('HOOK_FAILED', `The ${name} hook called back twice for ${file}`, {
                file,
                cure: 'Call the callback once.',
              }),
            );
          answered = true;
          resolve(answer);
        });
        if (returned instanceof Promise) returned.catch(failed);
      } catch (thrown) {
        failed(thrown);
      }
    };
    return this.watch(`The ${name} hook`, file, () => new Promise(ask));
  }

  close(): void {
    this.isClosed = true;
    for (const release of this.releases) release();
  }
}

export function hookError(thrown: unknown, name: string, file: string): DepstreamError {
  return adopt(thrown, 'HOOK_FAILED', { file, cure: `The ${name} hook failed for this file.` });
}

export function callSyncHook<T>(name: string, file: string, call: () => T): T {
  try {
    return call();
  } catch (thrown) {
    throw hookError(thrown, name, file);
  }
}
