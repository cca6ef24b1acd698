import { compileFunction } from 'node:vm';
import type { CallExpression } from 'acorn';
import { detective } from '../../libraries';
import type { Edge } from '../../types';
import { skipTrivia } from '../characters';
import type { Script } from './dialect';
import { checkNesting } from './nesting';
import { checkWithoutTree, parse } from './parse';
import { scanScript, type ScriptEdges } from './scan';
import { edgeAt, inSourceOrder, treeEdges } from './tree-edges';

export type NativeCheck = (script: Script) => void;

const BEYOND_REQUIRE = /\b(?:import|export|resolve)\b/;
const REFERENCE_PATH = /^(\ufeff?[ \t]*\/\/\/[ \t]*<reference[ \t]+path[ \t]*=[ \t]*)(?:"([^"\r\n]+)"|'([^'\r\n]+)')/gm;

/** Asks V8 whether this is a valid CommonJS module body. The code is compiled and never run. */
export function compilesAsCommonJs(source: string, parameters: string[] = []): boolean {
  const body = source.replace(/^\ufeff?#!/, '//');
  try {
    // An inner function is checked, but gets no tree or bytecode, which take time and 25 times the size of the source.
    compileFunction(`[function (${parameters.join()}) {${body}\n}]`);
    return true;
  } catch {
    return false;
  }
}

/** detective decides for the sources it can judge in full: those it can parse, with only `require` in them. */
function askDetective(script: Script): ScriptEdges | undefined {
  const { source, dialect } = script;
  if (dialect.typed || BEYOND_REQUIRE.test(source)) return undefined;
  checkNesting(script);
  try {
    const calls = detective().find(source, { nodes: true }).nodes as CallExpression[];
    return { edges: inSourceOrder(calls.flatMap((call) => edgeAt(call.arguments[0], 'require') ?? [])), esm: false };
  } catch {
    return undefined;
  }
}

/** `/// <reference path="..." />` counts only among the comments that open a file. */
function referencePaths(source: string): Edge[] {
  if (!source.includes('<reference')) return [];
  return Array.from(source.slice(0, skipTrivia(source, 0)).matchAll(REFERENCE_PATH), (match) => ({
    id: match[2] ?? match[3],
    kind: 'type',
    offset: match.index + match[1].length,
    relative: true,
  }));
}

/** A source that names no other file cannot change the graph, and like module-deps we leave its syntax alone. */
function checkSyntax(script: Script, { edges, esm }: ScriptEdges, checkNatively: NativeCheck): void {
  if (edges.length === 0 && !esm && !script.dialect.fragment && !/\brequire\b/.test(script.source)) return;
  if (esm || !script.dialect.plain) checkNatively(script);
  else if (!compilesAsCommonJs(script.source)) parse(script);
}

export function detectScript(
  script: Script,
  validate: boolean,
  checkNatively: NativeCheck = checkWithoutTree,
  withNames = false,
): ScriptEdges {
  const { source, dialect } = script;
  let found = scanScript(source, dialect, withNames) ?? askDetective(script);
  if (!found) found = treeEdges(parse(script), withNames);
  else if (validate) checkSyntax(script, found, checkNatively);
  const references = referencePaths(source);
  return references.length > 0 ? { edges: [...references, ...found.edges], esm: found.esm } : found;
}
