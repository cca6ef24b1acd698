import type { AnyNode } from 'acorn';
import { isRecord } from '../collections';
import { deadBranchOf, type Constant, type Known } from '../detect/script/constants';

import { dottedNameOf, isName, withoutCasts } from '../detect/script/nodes';

import { hoistedNames, scopeOf } from '../detect/script/scopes';
import type { Script } from '../detect/script/script';
import type { Edit } from '../edits';
import { badOption, failure } from '../errors';
import type { Definitions } from '../policy';

const DOTTED_NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*(?:\.[\p{ID_Start}$_][\p{ID_Continue}$]*)*$/u;
const ENVIRONMENT = /^(?:process|import\.meta)\.env\./;

function valueOfText(text: string): Constant | undefined {
  if (text === 'undefined') return { value: undefined };
  try {
    return { value: JSON.parse(text) };
  } catch {
    return undefined;
  }
}

function checkedText(name: string, given: unknown): string {
  const written = typeof given === 'string' ? given.trim() : String(JSON.stringify(given));
  const text = /^'[^'\\]*'$/.test(written) ? JSON.stringify(written.slice(1, -1)) : written;
  const constant = valueOfText(text);
  if (constant) return String(JSON.stringify(constant.value));
  // A shell takes one pair of quotes away, and `production` would be a variable that does not exist.
  if (DOTTED_NAME.test(text) && (text.includes('.') || !ENVIRONMENT.test(name))) return text;
  throw failure(
    'INVALID_OPTION',
    `The value that define gives ${name} must be JSON or a global's name, not ${written}`,
    { cure: `For a string, keep the quotes: --define ${name}='${JSON.stringify(written)}'` },
  );
}

export function definitionsFrom(define: unknown): Definitions {
  if (!isRecord(define ?? {})) throw badOption('define', 'an object of names and their values', define);
  return new Map(
    Object.entries(define ?? {}).map(([name, given]) => {
      if (!DOTTED_NAME.test(name)) throw badOption('define', 'keyed by names such as process.env.NODE_ENV', name);
      return [name, checkedText(name, given)];
    }),
  );
}

/** Whether a node is read as a value here, and is not a key, a label, a type, or what is written to. */
function isRead(node: AnyNode, [holder, parent]: AnyNode[]): boolean {
  const fields = parent as unknown as Record<string, unknown>;
  if (parent.type === 'Property' && fields.value === node) return holder.type === 'ObjectExpression';
  if (fields.key === node || fields.property === node) return Boolean(fields.computed);
  if (parent.type === 'UnaryExpression') return parent.operator !== 'delete';
  if (/^(?:Assignment|For(?:In|Of))/.test(parent.type)) return fields.left !== node;
  if (parent.type.startsWith('TS')) return withoutCasts(parent) === withoutCasts(node) || fields.initializer === node;
  const names = fields.id === node || fields.label === node;
  return (
    !names && !/^(?:UpdateExpression|ArrayPattern|RestElement|MetaProperty)$|Specifier$|Annotation$/.test(parent.type)
  );
}

/** Puts an expression in brackets, to take the place of a node. */
export function asOperand(text: string, node: AnyNode, ancestors: AnyNode[]): string {
  // A bracket at the start of a line would continue the line before.
  const opensStatement = ancestors.some(({ type, start }) => type === 'ExpressionStatement' && start === node.start);
  return `${opensStatement ? '0, ' : ''}(${text})`;
}

function replacementOf(node: AnyNode, text: string, ancestors: AnyNode[], source: string): string {
  const parent = ancestors[ancestors.length - 2];
  if (parent.type === 'Property' && parent.shorthand) return `${source.slice(node.start, node.end)}: ${text}`;
  return /^[{[\d-]/.test(text) ? asOperand(text, node, ancestors) : text;
}

/** Replaces each defined global where no scope hides it, and empties the branches that can then never run. */
export function definitionEdits(script: Script, definitions: Definitions): Edit[] {
  const { source } = script;
  const lastNames = [...definitions.keys()].map((name) => name.slice(name.lastIndexOf('.') + 1));
  if (!lastNames.some((name) => source.includes(name))) return [];
  const edits: Edit[] = [];
  const removals: Edit[] = [];
  const values = new Map<AnyNode, Constant>();
  const known: Known = (node) => values.get(node);
  // Children come first, so a test's values are known when its branch is judged.
  script.tree().walk((node, ancestors) => {
    const names = dottedNameOf(node);
    const text = names && definitions.get(names.join('.'));
    if (names && text !== undefined && isRead(node, ancestors.slice(-3, -1)) && !scopeOf(names[0], ancestors)) {
      edits.push({ start: node.start, end: node.end, text: replacementOf(node, text, ancestors, source) });
      const constant = valueOfText(text);
      if (constant) values.set(node, constant);
    } else if (names && node.type === 'MemberExpression') {
      const holder = values.get(node.object)?.value;
      if (isRecord(holder) && Object.hasOwn(holder, names[names.length - 1]))
        values.set(node, { value: holder[names[names.length - 1]] });
    } else if (isName(node, 'undefined') && !scopeOf('undefined', ancestors)) {
      values.set(node, { value: undefined });
    }
    const dead = edits.length > 0 ? deadBranchOf(node, known) : undefined;
    if (!dead) return;
    const hoisted = hoistedNames(dead).map((name) => `var ${name};`);
    removals.push({
      start: dead.start,
      end: dead.end,
      text: node.type.endsWith('Statement') ? `{${hoisted.join('')}}` : 'null',
    });
  });
  return [...removals, ...edits];
}

/** What `import.meta` holds in a bundle: only what `define` puts in its `env`. */
export function importMetaOf(definitions: Definitions): string {
  const fields = [...definitions].flatMap(([name, text]) => {
    const key = /^import\.meta\.env\.([^.]+)$/.exec(name)?.[1];
    return key ? `[${JSON.stringify(key)}]: ${text}` : [];
  });
  return fields.length > 0 ? `{ env: { ${fields.join(', ')} } }` : '{}';
}
