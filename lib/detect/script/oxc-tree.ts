// Reads the tree that oxc's binary gives. oxc's own reader is an ES module, and loading one costs more than most trees do.
import type { Literal, Program } from 'acorn';

type Fields = Record<string | number, unknown>;

export type Descend = (node: Fields, state: unknown, visit: (child: unknown, state: unknown) => void) => void;

function valueOf({ bigint, regex }: Literal): Literal['value'] {
  try {
    return regex ? new RegExp(regex.pattern, regex.flags) : BigInt(bigint ?? '');
  } catch {
    // The pattern is too new for this Node.
    return null;
  }
}

export function programOf(json: string): Program {
  // `fixes` leads to the literals whose values JSON cannot hold.
  const { node, fixes } = JSON.parse(json) as { node: Program; fixes: (string | number)[][] };
  for (const keys of fixes) {
    const literal = keys.reduce((holder: unknown, key) => (holder as Fields)[key], node) as Literal;
    literal.value = valueOf(literal);
  }
  return node;
}

function isNode(value: unknown): boolean {
  return typeof value === 'object' && value !== null && 'type' in value;
}

const intoEveryNode: Descend = (node, state, visit) => {
  for (const child of Object.values(node)) {
    if (isNode(child)) visit(child, state);
    else if (Array.isArray(child)) for (const item of child) if (isNode(item)) visit(item, state);
  }
};

/** For acorn-walk. The fields of a node come in source order, so no type needs a rule of its own. */
export const OXC_DESCENTS: object = new Proxy({}, { get: () => intoEveryNode });
