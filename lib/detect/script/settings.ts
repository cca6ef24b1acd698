// Reads a tool's configuration without running it. Only what is written plainly is understood.
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { AnyNode, CallExpression, NewExpression } from 'acorn';
import { getOwn, isRecord } from '../../collections';
import { isUrl } from '../../paths';
import type { Script } from './script';
import { isFunction, isImportMeta, isMember, isName, withoutCasts } from './nodes';
import type { Tree } from './parse';
import { namesInPattern } from './scopes';

/** The values of a helper's parameters. */
type Given = ReadonlyMap<string, unknown>;

// Bounds the work on constants that are made of one another.
const MOST_STEPS = 100_000;
const DEEPEST = 100;

function allStrings(values: unknown[]): values is string[] {
  return values.every((value) => typeof value === 'string');
}

class SettingsReader {
  private readonly constants = new Map<string, AnyNode>();
  private readonly dir: string;
  private steps = 0;
  private depth = 0;

  constructor(
    tree: Tree,
    private readonly file: string,
    private readonly cwd: string,
  ) {
    this.dir = path.dirname(file);
    tree.walk((node) => {
      if (node.type === 'FunctionDeclaration' && node.id) this.constants.set(node.id.name, node);
      else if (node.type === 'VariableDeclarator' && node.id.type === 'Identifier' && node.init)
        this.constants.set(node.id.name, node.init);
    });
  }

  /** What cannot be known is left out. A choice, or a call of something unknown, gives the list of its parts. */
  valueOf(node: AnyNode | null | undefined, given: Given = new Map()): unknown {
    if (!node || ++this.steps > MOST_STEPS || this.depth > DEEPEST) return undefined;
    this.depth++;
    const value = this.read(withoutCasts(node), (inner) => this.valueOf(inner, given), given);
    this.depth--;
    return value;
  }

  private read(node: AnyNode, valueOf: (node: AnyNode | null | undefined) => unknown, given: Given): unknown {
    switch (node.type) {
      case 'Literal':
        return node.value;
      case 'Identifier':
        if (given.has(node.name)) return given.get(node.name);
        if (node.name === '__dirname' || node.name === '__filename')
          return node.name === '__dirname' ? this.dir : this.file;
        return this.valueOf(this.constants.get(node.name));
      case 'TemplateLiteral': {
        const values = node.expressions.map(valueOf);
        return allStrings(values)
          ? node.quasis.map(({ value }, index) => value.cooked + (values[index] ?? '')).join('')
          : undefined;
      }
      case 'BinaryExpression': {
        const sides = [node.left, node.right].map(valueOf);
        return node.operator === '+' && allStrings(sides) ? sides.join('') : undefined;
      }
      case 'ConditionalExpression':
        return [node.consequent, node.alternate].map(valueOf);
      case 'LogicalExpression':
        return node.operator === '&&' ? valueOf(node.right) : (valueOf(node.left) ?? valueOf(node.right));
      case 'SpreadElement':
        return valueOf(node.argument);
      case 'ArrayExpression':
        return node.elements.map(valueOf).flat();
      case 'ObjectExpression':
        return Object.fromEntries(
          node.properties.flatMap((item) => {
            if (item.type !== 'Property') return [valueOf(item)].flat().filter(isRecord).flatMap(Object.entries);
            const key = item.key.type === 'Identifier' && !item.computed ? item.key.name : valueOf(item.key);
            return typeof key === 'string' ? [[key, valueOf(item.value)]] : [];
          }),
        );
      case 'MemberExpression': {
        if (isImportMeta(node, 'dirname')) return this.dir;
        if (isImportMeta(node, 'url', 'filename')) return this.file;
        const holder = valueOf(node.object);
        // An address is kept as its path.
        if (typeof holder === 'string') return isName(node.property, 'pathname', 'href') ? holder : undefined;
        return isRecord(holder) && node.property.type === 'Identifier' ? getOwn(holder, node.property.name) : undefined;
      }
      case 'CallExpression':
      case 'NewExpression':
        return this.resultOf(node, node.arguments.map(valueOf));
      default:
        return undefined;
    }
  }

  private resultOf({ callee }: CallExpression | NewExpression, values: unknown[]): unknown {
    const helper = callee.type === 'Identifier' ? this.constants.get(callee.name) : undefined;
    if (isFunction(helper)) {
      const { body, params } = helper;
      const result =
        body.type === 'BlockStatement' ? body.body.find((item) => item.type === 'ReturnStatement')?.argument : body;
      const names = params.map((param, index): [string, unknown] => [
        namesInPattern(param)[0],
        param.type === 'RestElement' ? values.slice(index) : values[index],
      ]);
      return this.valueOf(result, new Map(names));
    }
    const last = callee.type === 'MemberExpression' ? callee.property : callee;
    const parts = values.flat();
    if (last.type !== 'Identifier' || !allStrings(parts))
      return /^(?:join|resolve|URL)$/.test((last as { name?: string }).name ?? '') ? undefined : values;
    switch (last.name) {
      case 'cwd':
        return this.cwd;
      case 'join':
        return path.join(...parts);
      case 'resolve':
        return path.resolve(isMember(callee, ['require'], 'resolve') ? this.dir : this.cwd, ...parts);
      case 'dirname':
        return path.dirname(parts[0] ?? '');
      case 'fileURLToPath':
      case 'normalize':
      case 'normalizePath':
        return parts[0];
      case 'URL':
        return parts.length === 2 && !isUrl(parts[0]) && !/%2f/i.test(parts[0])
          ? fileURLToPath(new URL(parts[0], pathToFileURL(parts[1])))
          : undefined;
      default:
        return last.name === 'require' ? undefined : values;
    }
  }
}

/** The objects in a configuration script, and a list that it exports. `cwd` is where its tool runs. */
export function settingsIn(script: Script, file: string, cwd: string): unknown[] {
  const tree = script.tree();
  const reader = new SettingsReader(tree, file, cwd);
  const settings: unknown[] = [];
  tree.walk((node, ancestors) => {
    if (
      node.type !== 'ObjectExpression' &&
      !(node.type === 'ArrayExpression' && ancestors.length <= 4 && ancestors[1].type === 'ExportDefaultDeclaration')
    )
      return;
    const holder = ancestors.slice(0, -1).findLast((outer) => outer.type === 'ObjectExpression' || isFunction(outer));
    if (holder?.type !== 'ObjectExpression') settings.push(reader.valueOf(node));
  });
  return settings;
}
