// What a CommonJS bundle cannot do as the source asks.
import type { AnyNode } from 'acorn';
import { getOwn, isRecord } from '../collections';
import { endOfString, skipTrivia } from '../detect/characters';
import type { Code, Reference } from '../detect/reader/code';

import { isFunction, isName, literalValue, stringOf } from '../detect/script/nodes';

import { scopeOf } from '../detect/script/scopes';
import type { Script } from '../detect/script/script';
import { placeIn, warningAt } from '../errors';
import type { Language } from '../languages/language';
import { knownLanguageOf } from '../languages/table';
import { isUrl, splitUrl } from '../paths';
import { locator } from '../position';
import type { Edge, Warning } from '../types';
import { cannotLower } from './failures';
import type { ScriptFile } from './types';

const ATTRIBUTE_LOWERINGS: Record<string, Language['lowering']> = { json: 'value', text: 'string' };
const QUERY_LOWERINGS: Record<string, Language['lowering']> = { raw: 'string', url: 'dataUri', inline: 'dataUri' };

function isGivenAs(id: string, lowering: Language['lowering'] | undefined): boolean {
  const language = knownLanguageOf(splitUrl(id).pathname);
  // A package's `exports` may hide the extension.
  return language ? language.lowering === lowering : lowering === 'value';
}

function attributeTypeOf(node: AnyNode): unknown {
  if (node.type === 'ImportExpression') {
    const options = literalValue(node.options);
    const attributes = isRecord(options) && (options.with ?? options.assert);
    return isRecord(attributes) ? attributes.type : undefined;
  }
  const attributes = 'attributes' in node ? (node.attributes ?? []) : [];
  return attributes.find(({ key }) => isName(key, 'type') || stringOf(key) === 'type')?.value.value;
}

/** A file has one row, so it cannot be text for one importer and a module for another. */
export function refuseAttributes({ file, written, found: { edges } }: ScriptFile): void {
  const { source } = written;
  const mayHaveAttributes = ({ kind, offset }: Edge): boolean => {
    if ((kind !== 'import' && kind !== 'dynamic') || offset < 0) return false;
    const next = skipTrivia(source, endOfString(source, offset) + 1);
    return (
      source[offset] === '`' ||
      source[next] === ',' ||
      source.startsWith('with', next) ||
      source.startsWith('assert', next)
    );
  };
  if (!edges.some(mayHaveAttributes)) return;
  written.tree().walk((node) => {
    const specifier = 'source' in node ? node.source : undefined;
    const id = stringOf(specifier);
    const type = id === undefined ? undefined : attributeTypeOf(node);
    if (id === undefined || typeof type !== 'string' || isUrl(id)) return;
    if (isGivenAs(id, getOwn(ATTRIBUTE_LOWERINGS, type))) return;
    throw cannotLower(file, `'${id}' cannot be imported with the type '${type}'`, {
      ...placeIn(file, source, specifier?.start ?? -1),
      cure: 'A file is given as its extension says: JSON as its value, and a .txt file as a string. Rename it, or add a transform.',
    });
  });
}

/** `code` is the script after compiling, so the place is looked up again. */
export function refuseTopLevel({ file, written }: ScriptFile, code: Code, isModule: boolean): void {
  const refuse = (reason: string, cure: string, matches: (node: AnyNode) => boolean): never => {
    const offset = written.firstNode((node, ancestors) => matches(node) && !ancestors.some(isFunction))?.start ?? -1;
    throw cannotLower(file, reason, { ...placeIn(file, written.source, offset), cure });
  };
  if (code.awaitsAt !== undefined)
    refuse(
      'top-level await has no CommonJS form',
      'Move the await into an async function.',
      (node) =>
        node.type === 'AwaitExpression' ||
        (node.type === 'ForOfStatement' && node.await) ||
        (node.type === 'VariableDeclaration' && node.kind === 'await using'),
    );
  if (isModule && code.returnsAt !== undefined)
    refuse('an ES module cannot return', 'Move the return into a function.', ({ type }) => type === 'ReturnStatement');
}

function warningAtGlobal({ file, written }: ScriptFile, names: string[], code: string, text: string): Warning {
  const use = written.firstNode((node, ancestors) => {
    const { object, callee } = ancestors.at(-2) as { object?: AnyNode; callee?: AnyNode };
    return (
      node.type === 'Identifier' &&
      (object ?? callee) === node &&
      names.includes(node.name) &&
      !scopeOf(node.name, ancestors)
    );
  });
  return warningAt(code, file, locator(written.source)(use?.start ?? -1), text);
}

/** The uses of `module` and `exports` in an ES module that find nothing. Hot reloading goes by the bundle's `module`. */
export function hiddenReferences({ references, declared }: Code): Reference[] {
  const uses = references.filter(({ name }) => (name === 'module' || name === 'exports') && !declared.has(name));
  const reloads = uses.some(({ name, member }) => name === 'module' && member === 'hot');
  return uses.filter(
    ({ name, member, tested }) => !reloads || name === 'exports' || member === 'exports' || (tested && !member),
  );
}

/** A module that asks `typeof module` first does without it. */
export function hiddenNameWarnings(input: ScriptFile, code: Code): Warning[] {
  const uses = hiddenReferences(code);
  if (uses.length === 0 || uses.some(({ tested }) => tested)) return [];
  const text = `uses '${uses[0].name}', which does not exist in an ES module; use export alone, or CommonJS alone`;
  return [warningAtGlobal(input, [uses[0].name], 'COMMONJS_IN_MODULE', text)];
}

export function evalWarnings(input: ScriptFile, { references, declared }: Code): Warning[] {
  if (!references.some(({ name, called }) => name === 'eval' && called) || ![...declared.values()].includes('import'))
    return [];
  const text = "calls eval, whose text cannot see this file's imports; copy an import to a variable for it";
  return [warningAtGlobal(input, ['eval'], 'DIRECT_EVAL', text)];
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

/** Each `import.meta`, with up to two of the names after it. */
function usesOfMeta(script: Script): { name: string; offset: number }[] {
  const uses: { name: string; offset: number }[] = [];
  script.tree().walk((node, ancestors) => {
    if (node.type !== 'MetaProperty' || node.meta.name !== 'import') return;
    let name = 'import.meta';
    for (const outer of ancestors.slice(-3, -1).reverse()) {
      if (outer.type !== 'MemberExpression' || outer.computed || outer.property.type !== 'Identifier') break;
      name += `.${outer.property.name}`;
    }
    uses.push({ name, offset: node.start });
  });
  return uses;
}

/** `lowered` tells which use is left after `define`; the warning has its place in the source. */
export function importMetaWarnings({ file, written }: ScriptFile, lowered: Script, code: Code): Warning[] {
  if (!code.importKeywords.some(({ isMeta }) => isMeta)) return [];
  const uses = usesOfMeta(written);
  const [{ name }] = lowered.hasSameTokensAs(written) ? uses : usesOfMeta(lowered);
  const use = uses.find((other) => other.name === name) ?? uses[0];
  const text = `uses ${name}, which has no value in a CommonJS bundle; give it one with --define`;
  return [warningAt('IMPORT_META', file, locator(written.source)(use?.offset ?? -1), text)];
}
