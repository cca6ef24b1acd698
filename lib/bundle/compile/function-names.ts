// esbuild renames what hides another name, so it is asked to keep names. It then sets that of every function.
import type { AnyNode, VariableDeclarator } from 'acorn';
import { skipTrivia } from '../../detect/characters';
import { isCallOf, isFunction, isName, stringOf } from '../../detect/script/nodes';
import type { Script } from '../../detect/script/script';
import { insertion, type Edit } from '../../edits';

/** Before ES2015, a function's name cannot be set. */
const SET_NAME =
  '(target, value) => { try { Object.defineProperty(target, "name", { value, configurable: true }); } catch (_) {} return target; }';

/** The name that the language gives a function or class, in the node that holds it. */
function nameGivenTo(node: AnyNode, holder: AnyNode | undefined): string | undefined {
  if ('id' in node && node.id?.type === 'Identifier') return node.id.name;
  const { type, id, left, key, computed } = (holder ?? {}) as Partial<Record<'id' | 'left' | 'key', AnyNode>> & {
    type?: string;
    computed?: boolean;
  };
  if (key && !computed)
    return key.type === 'PrivateIdentifier' ? `#${key.name}` : key.type === 'Identifier' ? key.name : stringOf(key);
  const target = type === 'VariableDeclarator' ? id : type?.startsWith('Assignment') ? left : undefined;
  return target?.type === 'Identifier' ? target.name : undefined;
}

/** esbuild tells the decorators of a nameless class with static fields that it is called `_this`. */
export function classNameEdits(script: Script): Edit[] {
  const edits: Edit[] = [];
  script.tree().walk((node, ancestors) => {
    if (node.type !== 'ClassExpression' || node.id) return;
    const last = (node as { decorators?: AnyNode[] }).decorators?.at(-1);
    const holder = ancestors.at(-2);
    const name = holder && !('key' in holder) ? nameGivenTo(node, holder) : undefined;
    if (name !== undefined && last && node.body.body.some((member) => 'static' in member && member.static))
      edits.push(insertion(skipTrivia(script.source, last.end) + 'class'.length, ` ${name}`));
  });
  return edits;
}

/** esbuild's helpers come first, and give way to the user's names. */
function nameSetterIn(script: Script): VariableDeclarator | undefined {
  const isSetter = ({ id, init }: VariableDeclarator): boolean =>
    id.type === 'Identifier' &&
    /^__name\d*$/.test(id.name) &&
    init?.type === 'ArrowFunctionExpression' &&
    init.body.type === 'CallExpression' &&
    stringOf(init.body.arguments[1]) === 'name';
  return script
    .tree()
    .program.body.flatMap((node) => (node.type === 'VariableDeclaration' ? node.declarations : []))
    .find(isSetter);
}

/** Takes out each setting of a name that is right already, so that a function still runs from its own text. */
export function needlessNameEdits(compiled: Script): Edit[] {
  const setter = compiled.source.includes('__name') ? nameSetterIn(compiled) : undefined;
  if (setter?.id.type !== 'Identifier' || !setter.init) return [];
  const { name: setterName } = setter.id;
  const edits: Edit[] = [{ start: setter.init.start, end: setter.init.end, text: SET_NAME }];
  const remove = (start: number, end: number): void => void edits.push({ start, end, text: '' });
  compiled.tree().walk((node, ancestors) => {
    if (!isCallOf(node, setterName)) return;
    const [target, given] = node.arguments;
    const name = stringOf(given);
    const [holder, block, , owner, ownerHolder] = ancestors.slice(-6, -1).reverse();
    if (name === undefined) return;
    if (target.type === 'ThisExpression') {
      if (block.type === 'StaticBlock' && block.body.length === 1 && nameGivenTo(owner, ownerHolder) === name)
        remove(block.start, block.end);
    } else if (isName(target, name) && holder.type === 'ExpressionStatement') {
      remove(holder.start, holder.end);
    } else if (isFunction(target) && nameGivenTo(target, holder) === name) {
      remove(node.start, target.start);
      remove(target.end, node.end);
    }
  });
  return edits;
}
