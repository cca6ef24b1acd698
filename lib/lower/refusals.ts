// What a CommonJS bundle cannot do as the source asks.
import { getOwn } from '../collections';
import type { Script } from '../detect/script/dialect';
import { compilesAsCommonJs } from '../detect/script/edges';
import { codeMatches } from '../detect/script/edits';
import { isFunction } from '../detect/script/nodes';
import { parse } from '../detect/script/parse';
import { placeIn, warningAt } from '../errors';
import type { Language } from '../languages/language';
import { knownLanguageOf } from '../languages/table';
import { isUrl, splitUrl } from '../paths';
import { locator } from '../position';
import type { Edge, Warning } from '../types';
import { cannotLower } from './compiler';
import { IMPORT_META } from './loading-calls';

const ATTRIBUTE_TYPE =
  /(['"`]).*?\1\s*(?:,\s*\{\s*)?['"]?(?:with|assert)['"]?\s*:?\s*\{[^}]*?\btype['"]?\s*:\s*['"](\w+)['"]/y;
const ATTRIBUTE_LOWERINGS: Record<string, Language['lowering']> = { json: 'value', text: 'string' };
const QUERY_LOWERINGS: Record<string, Language['lowering']> = { raw: 'string', url: 'dataUri', inline: 'dataUri' };

function isGivenAs(id: string, lowering: Language['lowering'] | undefined): boolean {
  const language = knownLanguageOf(splitUrl(id).pathname);
  // A package's `exports` may hide the extension.
  return language ? language.lowering === lowering : lowering === 'value';
}

/** A file has one row, so it cannot be text for one importer and a module for another. */
export function refuseAttributes(file: string, source: string, edges: Edge[]): void {
  if (edges.length === 0) return;
  for (const { id, kind, offset } of edges) {
    ATTRIBUTE_TYPE.lastIndex = offset;
    const type = kind === 'import' || kind === 'dynamic' ? ATTRIBUTE_TYPE.exec(source) : null;
    if (
      !type ||
      !type[0].startsWith(type[1] + id + type[1]) ||
      isUrl(id) ||
      isGivenAs(id, getOwn(ATTRIBUTE_LOWERINGS, type[2]))
    )
      continue;
    throw cannotLower(file, `'${id}' cannot be imported with the type '${type[2]}'`, {
      ...placeIn(file, source, offset),
      cure: 'A file is given as its extension says: JSON as its value, and a .txt file as a string. Rename it, or add a transform.',
    });
  }
}

/** `compiled` tells cheaply whether the tree of the source is worth a search. */
export function refuseTopLevelAwait(file: string, script: Script, compiled: string): void {
  // No `await` is allowed directly in a static block, not even one that could be the name of a function.
  if (
    !compiled.includes('await') ||
    compilesAsCommonJs(`[function () { (class { static { ${compiled.replace(IMPORT_META, 'meta')}\n} }) }]`)
  )
    return;
  parse(script).walk((node, ancestors) => {
    const awaits =
      node.type === 'AwaitExpression' ||
      (node.type === 'ForOfStatement' && node.await) ||
      (node.type === 'VariableDeclaration' && node.kind === 'await using');
    if (!awaits || ancestors.some(isFunction)) return;
    throw cannotLower(file, 'top-level await has no CommonJS form', {
      ...placeIn(file, script.source, node.start),
      cure: 'Move the await into an async function.',
    });
  });
}

function complaintAbout({ id, kind, via, optional }: Edge, own: boolean): [code: string, text: string] | undefined {
  if (kind === 'resolve' && via !== 'import' && own && !optional)
    return [
      'NOT_BUNDLED',
      `asks for the path of '${id}', and a bundle's require has no resolve; use require, or a fixed string`,
    ];
  if (!id.includes('?')) return undefined;
  const query = /[?&](raw|url|inline|worker|sharedworker)\b/.exec(splitUrl(id).query)?.[1];
  if (!query || kind === 'type' || isUrl(id) || isGivenAs(id, getOwn(QUERY_LOWERINGS, query))) return undefined;
  return [
    'NOT_BUNDLED',
    `imports '${id}', but ?${query} has no effect in a bundle; the file is given as its extension says, unless a transform compiles it`,
  ];
}

export function edgeWarnings(file: string, source: string, edges: Edge[], own: boolean): Warning[] {
  const warnings: Warning[] = [];
  const locate = locator(source);
  for (const edge of edges) {
    const complaint = complaintAbout(edge, own);
    if (complaint) warnings.push(warningAt(complaint[0], file, locate(edge.offset), complaint[1]));
  }
  return warnings;
}

/** `lowered` tells which use is left after `define`; the warning has its place in the source. */
export function importMetaWarnings(file: string, written: Script, lowered: Script): Warning[] {
  const [left] = lowered.source.includes('meta')
    ? codeMatches(lowered, /\bimport\s*\.\s*meta\b(?:\??\.\w+){0,2}/g)
    : [];
  if (!left) return [];
  const uses = codeMatches(written, IMPORT_META);
  const use = uses.find(({ index }) => written.source.startsWith(left[0], index)) ?? uses[0];
  const text = `uses ${left[0]}, which has no value in a CommonJS bundle; give it one with --define`;
  return [warningAt('IMPORT_META', file, locator(written.source)(use?.index ?? -1), text)];
}
