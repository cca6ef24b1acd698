// acorn tells what an edition has.
import type { AnyNode, Options } from 'acorn';
import { stringOf } from '../../detect/script/nodes';
import { acorn, acornWalk } from '../../libraries';
import type { Edition } from '../../policy';

function parseAs(code: string, edition: Edition | 'latest'): AnyNode {
  const ecmaVersion = edition as Options['ecmaVersion'];
  return acorn().parse(code, { ecmaVersion, allowReturnOutsideFunction: true, allowHashBang: true });
}

/** The first syntax that an edition lacks. */
export function faultIn(code: string, edition: Edition): { pos?: number } | undefined {
  try {
    return void parseAs(code, edition);
  } catch (error) {
    return error as { pos?: number };
  }
}

/** What tells a node that no compiler can lower from others, before and after compiling. */
export function markOf(node: AnyNode): string | undefined {
  if (node.type === 'ImportExpression') return `import() of ${stringOf(node.source) ?? 'a computed path'}`;
  return node.type === 'Literal' && node.bigint !== undefined
    ? `the BigInt literal ${BigInt(node.bigint)}n`
    : undefined;
}

/** The mark of the node at a fault, if it has one. */
export function inexpressibleIn(code: string, { pos = 0 }: { pos?: number }): string | undefined {
  const around = acornWalk().findNodeAround(parseAs(code, 'latest'), pos, (_type, node) =>
    Boolean(markOf(node as AnyNode)),
  );
  return around && markOf(around.node as AnyNode);
}
