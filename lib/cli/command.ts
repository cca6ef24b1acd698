import path from 'node:path';
import { codeOf } from '../errors';
import type { Package } from '../types';
import type { WalkHost } from '../walk/context';
import { blameTask } from '../walk/supervisor';
import { OUTPUT_FLAG, describeFlags, readArguments, type Arguments, type Flags } from './flags';
import { Output, ReaderGone } from './output';
import { Report } from './report';
import { expandWildcards } from './wildcards';

export interface Session extends Arguments {
  output: Output;
  report: Report;
  host: WalkHost;
}

export interface Command {
  name: string;
  /** The help text above the list of options. */
  usage: string;
  flags: Flags;
  run(session: Session): Promise<void>;
}

const STANDARD_FLAGS: Flags = {
  help: { type: 'switch', short: 'h', help: 'show this text' },
  version: { type: 'switch', short: 'v', help: 'show the version' },
};
const USAGE_CODES = new Set(['USAGE', 'INVALID_OPTION', 'INVALID_FILTER']);

/** Left to itself, Node frees its heap page by page first. A transform that waits for this moment may have more to do. */
function exitWhenIdle(): void {
  if (process.listenerCount('beforeExit') === 0) process.once('beforeExit', () => process.exit());
}

/** Exit codes: 0 for success or a reader that stopped reading, 1 for a failure or a finding, 2 for bad usage. */
export function runCommand(command: Command): void {
  const output = new Output();
  const report = new Report(command.name);
  const flags = { output: OUTPUT_FLAG, ...command.flags, ...STANDARD_FLAGS };

  // Exits at once, since a transform may have left timers or child processes behind.
  const fail = (error: unknown): never => {
    if (error instanceof ReaderGone) process.exit();
    output.abandon();
    report.error(error);
    process.exit(USAGE_CODES.has(codeOf(error) ?? '') ? 2 : 1);
  };
  process.on('uncaughtException', (error) => blameTask(error) || fail(error));

  const run = async (): Promise<void> => {
    const given = readArguments(process.argv.slice(2), flags);
    const emit: WalkHost['emit'] = (event, first, second) => {
      const home = event === 'package' ? (first as Package).__dirname : undefined;
      if (event === 'file') output.spare(first);
      else if (home) for (const name of ['package.json', 'tsconfig.json']) output.spare(path.join(home, name));
      report.hear(event, first, second);
    };
    const host: WalkHost = { emit, abort: fail };
    if (given.options.help) output.write(`${command.usage}\n\nOptions:\n${describeFlags(flags)}\n`);
    else if (given.options.version) output.write(`${(require('../../package.json') as { version: string }).version}\n`);
    else {
      if (given.options.output !== undefined && given.options.output !== '-')
        output.sendTo(given.options.output as string);
      const { options } = given;
      for (const name of ['config', 'requireConfig', 'tsconfig', 'baseline']) output.spare(options[name]);
      const expand = (names: unknown): string[] => expandWildcards(names as string[], options.basedir as string);
      if (options.entry) options.entry = expand(options.entry);
      await command.run({ options, operands: expand(given.operands), output, report, host });
    }
    output.finish();
    report.finish();
    exitWhenIdle();
  };
  run().catch(fail);
}
