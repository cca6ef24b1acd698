// A packer such as browserify gives a file `process`, `Buffer` and the like with a transform that parses it again.
// The record lists the file's uses of those, so that the transform can be shown them alone.
import type { Reference } from '../detect/reader/code';
import { readCode } from '../detect/reader/read';
import { isFunction } from '../detect/script/nodes';
import { namesInPattern } from '../detect/script/scopes';
import type { Script } from '../detect/script/script';
import type { TransformSpec } from '../transform/types';

/** A short text that the packer's transform treats as it would a whole source. */
export interface StandIn {
  text: string;
  /** Puts the source into what the transform has made of the text. */
  fill(output: string): string;
}

export interface GlobalsTransform {
  matches(spec: TransformSpec): boolean;
  /** Gives nothing for a source that the transform would leave as it is. */
  standInFor(source: string, uses: string[]): StandIn | undefined;
}

/** What the transform takes off. */
export const OPENING = /^\ufeff?(?:#![^\n]*\n)?/;

function statementFor({ name, member, assigned }: Reference): string {
  return member === undefined ? `${name}${assigned ? ' = 0' : ''};` : `${name}[${JSON.stringify(member)}];`;
}

/** Each use as a statement. */
export function globalUsesIn(source: string, names: readonly string[], isModule = false): string[] {
  if (!names.some((name) => source.includes(name))) return [];
  // The transform also wraps a file that uses a name ahead of its declaration.
  const { references, declared } = readCode(source.replace(OPENING, ''), isModule, names, !isModule);
  return [...new Set(references.filter(({ name }) => declared.get(name) !== 'import').map(statementFor))];
}

/** The transform wraps a stand-in in `(function (names) { ... }).call(this, values)`. An ES module imports those values. */
export function providedIn(output: Script): Record<string, string> {
  const call = output.firstNode(({ type }) => type === 'CallExpression');
  const wrapper = call?.type === 'CallExpression' && call.callee.type === 'MemberExpression' && call.callee.object;
  if (!wrapper || !isFunction(wrapper)) return {};
  const values = call.arguments.slice(1).map(({ start, end }) => output.source.slice(start, end));
  return Object.fromEntries(wrapper.params.flatMap(namesInPattern).map((name, index) => [name, values[index]]));
}
