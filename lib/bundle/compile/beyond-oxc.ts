// What oxc's transform lacks or gets wrong. Only a script that shows a sign of it gets a tree.
import type { AnyNode, Class } from 'acorn';
import type { Feature } from '../../detect/script/features';
import { scopeOf } from '../../detect/script/scopes';
import type { Compilation } from './compilation';

/** oxc moves a field into the constructor without a look at the names there. */
function isCapturedByConstructor(name: string, ancestors: AnyNode[]): boolean {
  const at = ancestors.findLastIndex((node) => node.type === 'PropertyDefinition' && !node.static);
  const [outer, field, inner, self] = [at - 2, at, at + 1, -1].map((index) => ancestors.at(index));
  if (at < 0 || field?.type !== 'PropertyDefinition' || field.value !== inner) return false;
  const { key, property, computed } = ancestors[ancestors.length - 2] as {
    key?: AnyNode;
    property?: AnyNode;
    computed?: boolean;
  };
  if (((key ?? property) === self && !computed) || scopeOf(name, ancestors.slice(at))) return false;
  return (outer as Class).body.body.some(
    (member) =>
      member.type === 'MethodDefinition' &&
      member.kind === 'constructor' &&
      member.value.body &&
      scopeOf(name, [...ancestors.slice(0, at), member, member.value, member.value.body]) !== scopeOf(name, ancestors),
  );
}

function signsFor({ script, definesFields, keepsImports }: Compilation): Feature[] {
  const features: Feature[] = ['decorator', 'accessor', 'using'];
  if (!script.dialect.plain) features.push('nestedSuper');
  if (!definesFields) features.push('callAsKey', 'constructor');
  if (!keepsImports) features.push('emptyClause');
  return features;
}

export function isBeyondOxc(compilation: Compilation): boolean {
  const { script, definesFields, keepsImports } = compilation;
  if (!script.mayUse(...signsFor(compilation))) return false;

  const isHard = (node: AnyNode, ancestors: AnyNode[]): boolean => {
    switch (node.type) {
      case 'Identifier':
        return !definesFields && isCapturedByConstructor(node.name, ancestors);
      case 'PropertyDefinition':
        // Such keys are read out of order when fields become assignments.
        return !definesFields && node.computed && node.key.type === 'CallExpression';
      case 'VariableDeclaration':
        return node.kind.endsWith('using');
      case 'CallExpression':
        // Fields and parameter properties are set after a `super` only if that is a statement of the constructor.
        return node.callee.type === 'Super' && !script.dialect.plain && ancestors.at(-5)?.type !== 'MethodDefinition';
    }
    const { type, specifiers, source } = node as { type: string; specifiers?: unknown[]; source?: unknown };

    // TypeScript erases `import {} from`.
    if (source && specifiers?.length === 0) return !keepsImports && script.mayUse('emptyClause');
    return /^Decorator$|AccessorProperty$/.test(type);
  };
  return script.firstNode(isHard) !== undefined;
}
