// The ways in which a script names files besides a literal `require` or `import`.
import type { AnyNode, CallExpression, NewExpression, ObjectExpression } from 'acorn';
import { isLocalUrl, isPathSpecifier, isUrl } from '../../paths';
import type { Edge, Pattern } from '../../types';

import { RequireFunctions } from './create-require';

import type { Script } from './script';
import { isImportMeta, isMember, isName, stringOf, withoutCasts } from './nodes';
import { isGuarded } from './optional';
import { alternativesOf, contextPattern, globsPattern } from './patterns';

export interface Indirect {
  edges: Edge[];
  /** The places of specifiers that only running the script would tell. */
  computed: number[];
}

export interface IndirectOptions {
  /** Also look for specifiers with no fixed folder, which give no edge. */
  reportsComputed?: boolean;
  /** Whether an address names a script. */
  namesScript(url: string): boolean;
}

const LEFT_TO_RUN_TIME = /@vite-ignore|(?:webpack|turbopack)Ignore:\s*true/;

class IndirectReader implements Indirect {
  readonly edges: Edge[] = [];
  readonly computed: number[] = [];
  private readonly requires: RequireFunctions;

  constructor(
    private readonly script: Script,
    private readonly options: IndirectOptions,
  ) {
    const tree = script.tree();
    this.requires = new RequireFunctions(tree, script.source);
    tree.walk((node, ancestors) => {
      if (node.type === 'ImportExpression') this.readSpecifier(node, node.source, 'import', ancestors);
      else if (node.type === 'NewExpression') this.readUrl(node, ancestors.at(-2));
      else if (node.type === 'CallExpression' && node.arguments.length > 0) this.readCall(node, ancestors);
    });
  }

  private readCall(call: CallExpression, ancestors: AnyNode[]): void {
    const callee = withoutCasts(call.callee);
    const [first] = call.arguments;
    const { globCall } = this.script.dialect;
    const method = callee.type === 'MemberExpression' && !callee.computed ? callee : undefined;
    if (isImportMeta(callee, 'glob', 'globEager') || (globCall && isMember(callee, [globCall[0]], globCall[1]))) {
      const pattern = globsPattern(call);
      this.addPattern(first, pattern, { via: 'import', eager: pattern?.options.eager === true });
    } else if (isImportMeta(callee, 'resolve')) {
      // It gives an address whether or not a file is there.
      this.addLiteral(first, { kind: 'resolve', via: 'import', optional: true });
    } else if (isMember(callee, ['require'], 'context')) {
      this.addPattern(first, contextPattern(call), { via: 'require' });
    } else if (isName(method?.property ?? callee, 'Component') && first.type === 'ObjectExpression') {
      this.readComponent(first);
    } else if (method && isName(method.property, 'resolve')) {
      if (!isName(method.object, 'require') && this.requires.baseOf(method.object, ancestors) === 'here')
        this.addLiteral(first, { kind: 'resolve', optional: isGuarded(ancestors) });
    } else {
      this.readRequire(call, callee, ancestors);
    }
  }

  private readRequire(call: CallExpression, callee: AnyNode, ancestors: AnyNode[]): void {
    const base = this.requires.baseOf(callee, ancestors);
    const [first] = call.arguments;
    // A list or a configuration is AMD's.
    if (!base || first.type === 'ArrayExpression' || first.type === 'ObjectExpression') return;
    const isLiteral = stringOf(first) !== undefined;
    if (isLiteral && isName(call.callee, 'require')) return;
    if (base === 'elsewhere') this.computed.push(first.start);
    else if (isLiteral) this.addLiteral(first, { kind: 'require', optional: isGuarded(ancestors) });
    else this.readSpecifier(call, first, 'require', ancestors);
  }

  private readSpecifier(call: AnyNode, specifier: AnyNode, via: Edge['via'], ancestors: AnyNode[]): void {
    if (stringOf(specifier) !== undefined) return;
    if (LEFT_TO_RUN_TIME.test(this.script.source.slice(call.start, specifier.start))) return;
    const details = { via, optional: isGuarded(ancestors) };
    for (const parts of alternativesOf(specifier)) {
      if (parts.length === 1) this.edges.push({ id: parts[0], kind: 'glob', offset: specifier.start, ...details });
      else if (!isUrl(parts[0]))
        this.addPattern(specifier, parts[0].includes('/') ? { type: 'template', parts } : undefined, details);
    }
  }

  private readUrl({ callee, arguments: [address, base] }: NewExpression, parent: AnyNode | undefined): void {
    if (!isName(callee, 'URL') || !isImportMeta(base, 'url')) return;
    const starter = parent?.type === 'NewExpression' ? parent.callee : undefined;
    const starts = isName(starter?.type === 'MemberExpression' ? starter.property : starter, 'Worker', 'SharedWorker');
    for (const parts of alternativesOf(address)) {
      const [head] = parts;
      if (!isLocalUrl(head)) {
        if (starts && head === '') this.computed.push(address.start);
      } else if (parts.length > 1) {
        // Without a fixed extension this is the usual way to spell a path in a script for Node, and means no set of files.
        if (head.includes('/') && /\.\w+$/.test(parts.at(-1) ?? '')) {
          const pattern: Pattern = {
            type: 'template',
            parts: parts.with(0, isPathSpecifier(head) ? head : `./${head}`),
          };
          this.addPattern(address, pattern, { via: 'url' });
        }
      } else if (starts || this.options.namesScript(head)) {
        // Any other address may be that of a file which is yet to be built.
        this.edges.push({ id: head, kind: 'worker', offset: address.start, optional: !starts, relative: true });
      }
    }
  }

  /** Angular's `@Component({ ... })`. */
  private readComponent({ properties }: ObjectExpression): void {
    for (const property of properties) {
      if (property.type !== 'Property' || property.computed) continue;
      const { key, value } = property;
      const name = key.type === 'Identifier' ? key.name : stringOf(key);
      if (name !== 'templateUrl' && name !== 'styleUrl' && name !== 'styleUrls') continue;
      for (const item of value.type === 'ArrayExpression' ? value.elements : [value]) {
        if (!item) continue;
        if (stringOf(item) === undefined) this.computed.push(item.start);
        else this.addLiteral(item, { kind: name === 'templateUrl' ? 'markup' : 'style' });
      }
    }
  }

  private addLiteral(literal: AnyNode, details: Omit<Edge, 'id' | 'offset'>): void {
    const id = stringOf(literal);
    if (id !== undefined) this.edges.push({ id, offset: literal.start, unusual: true, ...details });
  }

  private addPattern({ start, end }: AnyNode, pattern: Pattern | undefined, details: Partial<Edge>): void {
    if (!pattern) this.computed.push(start);
    else
      this.edges.push({ id: this.script.source.slice(start, end), kind: 'glob', offset: start, pattern, ...details });
  }
}

export function detectIndirect(script: Script, options: IndirectOptions): Indirect {
  const { globCall } = script.dialect;
  const mayHaveAny =
    script.mayUse(options.reportsComputed ? 'computedEdge' : 'indirectEdge') ||
    (globCall && script.source.includes(globCall[1]));
  if (!mayHaveAny) return { edges: [], computed: [] };
  const { edges, computed } = new IndirectReader(script, options);
  return { edges, computed: options.reportsComputed ? [...new Set(computed)].sort((a, b) => a - b) : [] };
}
