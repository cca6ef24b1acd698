import { existsSync } from 'node:fs';
import path from 'node:path';
import type { Policy } from '../policy';
import { librariesModule } from '../libraries';
import { digestOfFile, digestOfValue } from './digest';

/** The libraries whose answers go into a record. */
const LIBRARIES = [
  ...['oxc-transform', 'esbuild', 'oxc-parser', 'acorn', 'acorn-walk', 'detective', 'flow-parser', 'flow-remove-types'],
  ...['htmlparser2', 'mime-types', '@jridgewell/sourcemap-codec', '@jridgewell/remapping'],
];

let version: string | undefined;

function manifestOf(name: string): string {
  return librariesModule.paths.map((dir) => path.join(dir, name, 'package.json')).find(existsSync) ?? '';
}

/** Tells the records of one build of depstream and one policy from all others. A version number could stay the same. */
export function stampOf(policy: Policy, more: unknown): string {
  version ??= [__filename, ...LIBRARIES.map(manifestOf)].map(digestOfFile).join();
  return digestOfValue([version, process.version, policy, more]);
}
