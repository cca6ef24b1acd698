import { runCommand } from './command';
import { MODULE_ROW_FLAGS, printModuleRows } from './walk-command';
import { walkOptions } from './walk-flags';

runCommand({
  name: 'module-deps',
  usage: `Usage: module-deps [files] [options]

Prints a JSON row for each file that the entry files need; - reads an entry from standard input.

  module-deps main.js | browser-pack > bundle.js
  module-deps --commonjs src/main.tsx | browser-pack > bundle.js`,
  flags: {
    ...MODULE_ROW_FLAGS,
    expose: { type: 'pairs', value: 'NAME=FILE', help: 'include a file that others can require by this name' },
  },
  run: (session) => printModuleRows(session, walkOptions(session.options)),
});
