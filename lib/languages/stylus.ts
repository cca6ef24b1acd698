import type { SheetSyntax } from '../detect/style/syntax';
import type { SheetCompiler } from './language';
import { sheetLanguage } from './stylesheet';

const syntax: SheetSyntax = {
  preprocessed: true,
  indented: true,
  bareVariables: true,
  urlExpression: /^[$@][\w.-]+$|^\$|[\s+]\$|\s\+\s/,
  fileFunctions: ['embedurl', 'image-size'],
  rule: {
    extensions: ['.styl', '.css'],
    fields: ['stylus', 'style', 'main'],
    conditions: ['stylus', 'style'],
    computed: /\{[^{]*\}/.source,
    searches: 'importers',
    namesakeIndex: true,
    globs: true,
  },
};

interface StylusNode {
  filename: string;
  name?: string;
  string?: string;
  first: StylusNode;
  nodes: StylusNode[];
  path: StylusNode;
  args: StylusNode;
}

/** The parts of Stylus that it takes to steer its imports, which have no hook. */
interface Stylus {
  (source: string, options: object): { render(): string; sourcemap?: { sources: string[]; mappings: string } };
  Evaluator: new () => Record<'visit' | 'visitImport' | 'visitCall', (node: StylusNode) => StylusNode>;
  nodes: { String: new (text: string) => StylusNode };
}

const compiler: SheetCompiler = {
  packages: ['stylus'],
  async compile(library: Stylus, { file, read, resolve, rebase, keepMap }) {
    const base = library.Evaluator.prototype as InstanceType<Stylus['Evaluator']>;
    class Evaluator extends library.Evaluator {}
    Object.assign(Evaluator.prototype, {
      visitImport(this: typeof base, node: StylusNode) {
        const id = this.visit(node.path).first.string;
        const found = id === undefined || id.endsWith('.css') ? undefined : resolve(id, node.filename, syntax.rule);
        if (found) node.path.nodes = [new library.nodes.String(found)];
        return base.visitImport.call(this, node);
      },
      visitCall(this: typeof base, node: StylusNode) {
        const parts = node.name === 'url' && node.filename !== file ? node.args.nodes[0]?.nodes : undefined;
        const url = parts?.map((part) => part.string).join('') ?? '';
        if (parts && rebase(url, node.filename) !== url)
          node.args.nodes[0].nodes = [new library.nodes.String(rebase(url, node.filename))];
        return base.visitCall.call(this, node);
      },
    });
    const renderer = library(read(file), {
      filename: file,
      Evaluator,
      cache: false,
      sourcemap: keepMap && { comment: false },
    });
    const css = renderer.render();
    if (renderer.sourcemap) keepMap?.(renderer.sourcemap);
    return css;
  },
  explain({ message }: Error) {
    const [, file, line, column] = /^(.*):(\d+):(\d+)\n/.exec(message) ?? [];
    const reason = message.split('\n\n')[1]?.split('\n')[0] ?? message;
    return { reason, ...(file && { file, line: Number(line), column: Number(column) }) };
  },
};

export const stylus = sheetLanguage('Stylus', ['.styl', '.stylus'], syntax, compiler);
