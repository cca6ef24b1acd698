// A compiler that sees one file cannot know a value from another. These edits leave the question to run time.
import type { AnyNode } from 'acorn';
import { remember } from '../../collections';

import type { Script } from '../../detect/script/script';
import { insertion, type Edit } from '../../edits';
import { dottedNameOf, stringOf } from '../../detect/script/nodes';
import { scopeOf } from '../../detect/script/scopes';

import { Helpers } from '../helpers';

interface EnumMember {
  id: AnyNode;
  initializer: AnyNode | null;
  end: number;
}

interface EnumDeclaration {
  id: { name: string };
  body: { members: EnumMember[]; start: number };
  const: boolean;
  declare: boolean;
  start: number;
  end: number;
}

function nameOf({ id }: EnumMember): string {
  return id.type === 'Identifier' ? id.name : (stringOf(id) ?? '');
}

/** `first` is the first member whose value comes from outside the enum. */
function editsFor(declaration: EnumDeclaration, first: number, key: string): Edit[] {
  const { id, body, start, end } = declaration;
  const names = body.members.map(nameOf);
  const edits: Edit[] = declaration.const ? [{ start, end: start + 'const'.length, text: '' }] : [];
  body.members.forEach((member, index) => {
    if (index <= first || member.initializer) return;
    const previous = names.includes(id.name) ? names[index - 1] : `${id.name}[${JSON.stringify(names[index - 1])}]`;
    edits.push({ start: member.end, end: member.end, text: ` = ${previous} + 1` });
  });
  // Only a number leads back to its member's name.
  const value = `${id.name}[${key}]`;
  const isSpare = `typeof ${value} === "string" && ${JSON.stringify(names)}.indexOf(${value}) < 0`;
  const text = ` for (const ${key} of ${JSON.stringify(names.slice(first))}) if (${isSpare}) delete ${id.name}[${value}];`;
  return [...edits, { start: end, end, text }];
}

export function enumEdits(script: Script): Edit[] {
  if (script.dialect.plain || !script.mayUse('computedEnum')) return [];
  const firstOutside = new Map<EnumDeclaration, number>();
  script.tree().walk((node, ancestors) => {
    const at = node.type === 'Identifier' ? ancestors.findLastIndex(({ type }) => String(type) === 'TSEnumMember') : -1;
    if (at < 0 || node.type !== 'Identifier') return;
    const [declaration, , member] = ancestors.slice(at - 2) as unknown as [EnumDeclaration, unknown, EnumMember];
    const { members } = declaration.body;
    const isOwn =
      member.id === node || node.name === declaration.id.name || members.some((own) => nameOf(own) === node.name);
    const isAmbient = ancestors.some((outer) => 'declare' in outer && outer.declare);
    if (!isOwn && !isAmbient) remember(firstOutside, declaration, () => members.indexOf(member));
  });
  const key = new Helpers(script.source).name('key');
  return [...firstOutside].flatMap(([declaration, first]) => editsFor(declaration, first, key));
}

/** tsc inlines the members of a `declare const enum`, which has no object. Here they come from a copy that has. */
export function ambientEnumEdits(script: Script): Edit[] {
  if (script.dialect.plain || !script.source.includes('declare') || !script.mayUse('constEnum')) return [];
  const { program, walk } = script.tree();
  const helpers = new Helpers(script.source);
  const top = program.body.find((node) => !('directive' in node && node.directive))?.start ?? 0;
  const copies = new Map<string, string>();
  const edits: Edit[] = [];
  walk((node, ancestors) => {
    const { const: isConst, body, end } = node as unknown as EnumDeclaration;
    if (String(node.type) !== 'TSEnumDeclaration' || !isConst || !ancestors.some((outer) => Object(outer).declare))
      return;
    const names = ancestors.flatMap((outer) =>
      /^TS(?:Module|Enum)Declaration$/.test(outer.type) && !Object(outer).global ? dottedNameOf(Object(outer).id) : [],
    );
    const copy = helpers.name(`ambient${copies.size}`);
    copies.set(names.join('.'), copy);
    edits.push(insertion(top, `enum ${copy} ${script.source.slice(body.start, end)}`));
  });
  walk((node, ancestors) => {
    const names = node.type === 'MemberExpression' ? dottedNameOf(node.object) : undefined;
    const copy = names && copies.get(names.join('.'));
    if (node.type === 'MemberExpression' && copy && !scopeOf(names[0], ancestors))
      edits.push({ start: node.object.start, end: node.object.end, text: copy });
  });
  return edits;
}
