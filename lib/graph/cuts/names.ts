// Which names an import takes, and which files really have them.
import type { AnyNode } from 'acorn';
import { remember } from '../../collections';
import { isCallOf, isMember, isName, stringOf } from '../../detect/script/nodes';
import { namesInPattern } from '../../detect/script/scopes';
import { readText } from '../../files/read';
import { sourceOfRow } from '../../rows/source';
import { backgroundOf, type Graph } from '../model';

/** A file that has some of an import's names, which an index file only passes on. */
export interface Origin {
  file: string;
  names: string[];
}

/** An export of another module. Without `name`, it is all of it. */
interface Taken {
  specifier: string;
  name?: string;
}

interface Names {
  taken: Taken[];
  /** What each export is: passed on, or the file's own. */
  exports: Map<string, Taken | undefined>;
  stars: string[];
}

function nameOf(node: AnyNode, isComputed = false): string | undefined {
  return node.type === 'Identifier' && !isComputed ? node.name : stringOf(node);
}

/** `require('a')`, or a member of it. */
function requiredBy(node: AnyNode | null | undefined): Taken | undefined {
  const call = node?.type === 'MemberExpression' ? node.object : node;
  const specifier = call && isCallOf(call, 'require') ? stringOf(call.arguments[0]) : undefined;
  if (specifier === undefined) return undefined;
  return { specifier, name: node?.type === 'MemberExpression' ? nameOf(node.property, node.computed) : undefined };
}

class NameReader implements Names {
  readonly taken: Taken[] = [];
  readonly exports = new Map<string, Taken | undefined>();
  readonly stars: string[] = [];
  private readonly locals = new Map<string, Taken>();
  private readonly exportedLocals = new Map<string, string>();

  read(node: AnyNode, parent: AnyNode | undefined): void {
    if (node.type === 'ImportDeclaration') {
      for (const item of node.specifiers) {
        const name =
          item.type === 'ImportSpecifier'
            ? nameOf(item.imported)
            : item.type === 'ImportDefaultSpecifier'
              ? 'default'
              : undefined;
        this.locals.set(item.local.name, this.take({ specifier: String(node.source.value), name }, node, item));
      }
    } else if (node.type === 'ExportAllDeclaration') {
      const all = this.take({ specifier: String(node.source.value) }, node);
      if (node.exported) this.exports.set(String(nameOf(node.exported)), all);
      else this.stars.push(all.specifier);
    } else if (node.type === 'ExportNamedDeclaration') {
      const { declaration, source } = node;
      const declared =
        declaration?.type === 'VariableDeclaration' ? declaration.declarations : declaration ? [declaration] : [];
      for (const name of declared.flatMap(({ id }) => (id ? namesInPattern(id) : [])))
        this.exports.set(name, undefined);
      for (const item of node.specifiers) {
        const [name, exported] = [String(nameOf(item.local)), String(nameOf(item.exported))];
        if (source) this.exports.set(exported, this.take({ specifier: String(source.value), name }, node, item));
        else this.exportedLocals.set(exported, name);
      }
    } else if (node.type === 'ExportDefaultDeclaration') this.export('default', node.declaration);
    else if (node.type === 'AssignmentExpression') this.readAssignment(node.left, node.right);
    else if (parent) this.readRequire(node, parent);
  }

  finish(): Names {
    for (const [exported, local] of this.exportedLocals) this.exports.set(exported, this.locals.get(local));
    return this;
  }

  /** A name that is marked as a type loads nothing. */
  private take(taken: Taken, ...clauses: object[]): Taken {
    const isType = clauses.some((clause) => [Object(clause).importKind, Object(clause).exportKind].includes('type'));
    if (!isType) this.taken.push(taken);
    return taken;
  }

  private export(name: string, value: AnyNode): void {
    if (value.type === 'Identifier') this.exportedLocals.set(name, value.name);
    else this.exports.set(name, requiredBy(value));
  }

  private readRequire(node: AnyNode, parent: AnyNode): void {
    const taken = requiredBy(node);
    if (!taken || parent.type === 'ExpressionStatement' || (node.type === 'CallExpression' && requiredBy(parent)))
      return;
    const pattern = parent.type === 'VariableDeclarator' ? parent.id : undefined;
    if (pattern?.type === 'Identifier') this.locals.set(pattern.name, taken);
    if (pattern?.type !== 'ObjectPattern' || taken.name) return void this.take(taken);
    for (const item of pattern.properties) {
      const part = this.take({
        ...taken,
        name: item.type === 'Property' ? nameOf(item.key, item.computed) : undefined,
      });
      if (item.type === 'Property' && item.value.type === 'Identifier') this.locals.set(item.value.name, part);
    }
  }

  private readAssignment(left: AnyNode, right: AnyNode): void {
    if (left.type !== 'MemberExpression') return;
    if (isName(left.object, 'exports') || isMember(left.object, ['module'], 'exports'))
      return this.export(String(nameOf(left.property, left.computed)), right);
    if (!isMember(left, ['module'], 'exports')) return;
    for (const item of right.type === 'ObjectExpression' ? right.properties : [right]) {
      if (item.type === 'Property') this.export(String(nameOf(item.key, item.computed)), item.value);
      else {
        const all = requiredBy(item.type === 'SpreadElement' ? item.argument : item);
        if (all && !all.name) this.stars.push(all.specifier);
      }
    }
  }
}

export class ImportedNames {
  private readonly known = new Map<number, Names>();

  constructor(private readonly graph: Graph) {}

  /** `*` stands for the whole module. */
  of(from: number, specifier: string): string[] {
    const taken = this.namesIn(from).taken.filter((item) => item.specifier === specifier);
    return [...new Set(taken.map(({ name = '*' }) => name))];
  }

  /** Leaves out the names that the file has itself. */
  originsOf(index: number, names: string[]): Origin[] {
    const origins = new Map<number, string[]>();
    for (const name of names) {
      const origin = name === '*' ? undefined : this.holderOf(index, name, new Set());
      if (origin !== undefined && origin !== index) remember(origins, origin, (): string[] => []).push(name);
    }
    return Array.from(origins, ([origin, own]) => ({ file: this.graph.files[origin].file, names: own }));
  }

  private holderOf(index: number, name: string, seen: Set<string>): number | undefined {
    if (seen.size === seen.add(`${index} ${name}`).size) return undefined;
    const { exports, stars } = this.namesIn(index);
    const targetOf = (specifier: string): number | undefined =>
      this.graph.files[index].links.find((link) => link.specifier === specifier)?.to;
    if (exports.has(name)) {
      const taken = exports.get(name);
      const target = taken && targetOf(taken.specifier);
      if (target === undefined) return index;
      return (taken?.name === undefined ? undefined : this.holderOf(target, taken.name, seen)) ?? target;
    }
    for (const target of name === 'default' ? [] : stars.map(targetOf)) {
      const holder = target === undefined ? undefined : this.holderOf(target, name, seen);
      if (holder !== undefined) return holder;
    }
    return undefined;
  }

  private namesIn(index: number): Names {
    return remember(this.known, index, () => {
      const { file } = this.graph.files[index];
      const { project, texts } = backgroundOf(this.graph);
      const reader = new NameReader();
      try {
        const { source } = sourceOfRow({ id: file, source: texts.get(file) ?? readText(file) }, project.tree);
        for (const { source: part } of source?.parts ?? [])
          part.script?.tree().walk((node, ancestors) => reader.read(node, ancestors.at(-2)));
      } catch {
        // The cut holds without its names, and the walk has reported a file that does not parse.
      }
      return reader.finish();
    });
  }
}
