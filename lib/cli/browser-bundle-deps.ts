import { BUNDLE_DEPS, withAmd } from '../streams/bundle-deps';
import { runCommand } from './command';
import { MODULE_ROW_FLAGS, printModuleRows } from './walk-command';
import { walkOptions } from './walk-flags';

runCommand({
  name: 'browser-bundle-deps',
  usage: `Usage: browser-bundle-deps [files] [options]

Prints a JSON row, with its format, for each AMD, CommonJS or ES module that the entry files need.

  browser-bundle-deps js/main.js --config js/config.js`,
  flags: MODULE_ROW_FLAGS,
  run: (session) => printModuleRows(session, withAmd(walkOptions(session.options), session.operands), BUNDLE_DEPS),
});
