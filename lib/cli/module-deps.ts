import { codeOf, type DepstreamError } from '../errors';
import { runCommand } from './command';
import { questionError, warnOfScriptOutput, watchForPacker } from './mistakes';
import { MODULE_ROW_FLAGS, printModuleRows } from './walk-command';
import { walkOptions } from './walk-flags';

runCommand({
  name: 'module-deps',
  usage: `Usage: module-deps [files] [options]

Prints a JSON row for each file that the entry files need; - reads an entry from standard input.

  module-deps main.js | browser-pack > bundle.js
  module-deps --production src/main.tsx | browser-pack > bundle.js`,
  flags: {
    ...MODULE_ROW_FLAGS,
    expose: { type: 'pairs', value: 'NAME=FILE', help: 'include a file that others can require by this name' },
  },
  async run(session) {
    try {
      await printModuleRows(session, walkOptions(session.options), watchForPacker(session));
    } catch (error) {
      throw (codeOf(error) === 'MODULE_NOT_FOUND' && questionError(session.operands, error as DepstreamError)) || error;
    }
    warnOfScriptOutput(session);
  },
});
