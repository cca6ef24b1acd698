import type { AnyNode } from 'acorn';
import { stringOf, withoutCasts } from './nodes';

export interface Constant {
  value: unknown;
}

/** Gives the values that the caller knows for a node, such as those of `define`. */
export type Known = (node: AnyNode) => Constant | undefined;

function compare(operator: string, left: unknown, right: unknown): Constant | undefined {
  if ([left, right].some((value) => typeof value === 'object' && value !== null)) return undefined;
  if (operator === '===' || operator === '!==') return { value: (left === right) === (operator === '===') };
  return operator === '==' || operator === '!=' ? { value: (left == right) === (operator === '==') } : undefined;
}

/** The value of an expression that is made of literals and comparisons. Nothing is run. */
export function constantOf(written: AnyNode, known?: Known): Constant | undefined {
  const node = withoutCasts(written);
  const given = known?.(node);
  if (given) return given;
  switch (node.type) {
    case 'Literal':
      return 'regex' in node ? undefined : { value: node.value };
    case 'TemplateLiteral':
      return node.expressions.length === 0 ? { value: stringOf(node) } : undefined;
    case 'UnaryExpression': {
      if (node.operator === 'void') return { value: undefined };
      if (node.operator === '!') {
        const truth = truthOf(node.argument, known);
        return truth === undefined ? undefined : { value: !truth };
      }
      const operand = node.operator === 'typeof' ? constantOf(node.argument, known) : undefined;
      return operand && { value: typeof operand.value };
    }
    case 'BinaryExpression': {
      const right = constantOf(node.right, known);
      const left = right && constantOf(node.left, known);
      return left && compare(node.operator, left.value, right.value);
    }
    case 'LogicalExpression': {
      const left = constantOf(node.left, known);
      return left && (stopsAt(node.operator, left.value) ? left : constantOf(node.right, known));
    }
    default:
      return undefined;
  }
}

function stopsAt(operator: string, left: unknown): boolean {
  return operator === '??' ? left != null : Boolean(left) === (operator === '||');
}

/** `a && false` has no known value, but is never true. */
function truthOf(node: AnyNode, known?: Known): boolean | undefined {
  if (node.type !== 'LogicalExpression' || node.operator === '??') {
    const constant = constantOf(node, known);
    return constant && Boolean(constant.value);
  }
  const decisive = node.operator === '||';
  const sides = [truthOf(node.left, known), truthOf(node.right, known)];
  return sides.includes(decisive) ? decisive : sides.includes(undefined) ? undefined : !decisive;
}

/** The branch of this very node that can never run. */
export function deadBranchOf(node: AnyNode, known?: Known): AnyNode | undefined {
  if (node.type === 'IfStatement' || node.type === 'ConditionalExpression') {
    const truth = truthOf(node.test, known);
    return truth === undefined ? undefined : ((truth ? node.alternate : node.consequent) ?? undefined);
  }
  if (node.type === 'WhileStatement') return truthOf(node.test, known) === false ? node.body : undefined;
  if (node.type !== 'LogicalExpression') return undefined;
  const stops =
    node.operator === '??'
      ? constantOf(node.left, known)?.value != null
      : truthOf(node.left, known) === (node.operator === '||');
  return stops ? node.right : undefined;
}
