import { editionNamed } from '../bundle/target/edition';
import { usageError } from '../spelling';
import type { Extensions } from '../walk/extensions';
import { lowers, type WalkOptions } from '../walk/options';
import type { Session } from './command';
import { NDJSON_FLAG, type Flags } from './flags';
import { WALK_FLAGS, walkFiles } from './walk-flags';

export const LOWERING_FLAGS: Flags = {
  commonjs: { type: 'switch', help: 'lower ES modules, TypeScript, JSX and JSON to CommonJS' },
  production: { type: 'switch', help: 'lower, drop unused code, merge and minify' },
  keepNames: { type: 'switch', help: 'with --production, keep the names of functions and classes' },
  target: { type: 'text', value: 'EDITION', help: 'lower to es5, or to es2015 and later' },
  postTransform: { type: 'transforms', value: 'NAME', help: 'transform every file after lowering' },
  debug: { type: 'switch', short: 'd', help: 'ask transforms and lowering for source maps' },
};

/** The flags of the two commands that print module rows. */
export const MODULE_ROW_FLAGS: Flags = {
  ndjson: NDJSON_FLAG,
  order: { type: 'text', value: 'ORDER', help: 'entry-first (the default) or deps-first' },
  details: { type: 'switch', help: 'add format and edges to each row' },
  ...LOWERING_FLAGS,
  ...WALK_FLAGS,
};

export function checkLoweringFlags(options: WalkOptions): void {
  if (options.target !== undefined && !lowers(options)) throw usageError('--target needs --commonjs or --production');
  if (options.keepNames && !options.production) throw usageError('--keep-names needs --production');
  if (options.target !== undefined) editionNamed(options.target);
}

export async function printModuleRows(session: Session, options: WalkOptions, extensions?: Extensions): Promise<void> {
  if (session.operands.length === 0 && !session.options.expose)
    throw usageError('Name at least one entry file, or - for standard input');
  checkLoweringFlags(options);
  await session.output.writeRows(await walkFiles(session, session.operands, options, extensions), options.ndjson);
}
