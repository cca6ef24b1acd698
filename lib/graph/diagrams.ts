import { remember } from '../collections';
import { relativeSlashed } from '../paths';
import { cycleMarks, type CycleOptions } from './cycles';
import { graphOf, type GraphInput } from './graph';
import { isLazy } from './model';

export interface PictureOptions extends CycleOptions {
  /** Paths are shown relative to this folder. Default: the working folder. */
  cwd?: string;
}

export interface DiagramOptions extends PictureOptions {
  /** Merges files into their folders at this depth. */
  depth?: number;
}

interface Diagram {
  boxes: { label: string; entry: boolean }[];
  arrows: { from: number; to: number; deferred: boolean; circular: boolean }[];
}

function diagramOf(input: GraphInput, options: DiagramOptions): Diagram {
  const graph = graphOf(input);
  const { cwd = '.', depth = Infinity } = options;
  const { circular } = cycleMarks(graph, options);
  const boxes: Diagram['boxes'] = [];
  const indexes = new Map<string, number>();
  const boxOf = graph.files.map(({ file, entry }) => {
    const segments = relativeSlashed(cwd, file).split('/');
    const label =
      depth === Infinity
        ? segments.join('/')
        : `${segments.slice(0, Math.min(depth, segments.length - 1)).join('/') || '.'}/`;
    const index = remember(indexes, label, () => boxes.push({ label, entry }) - 1);
    boxes[index].entry ||= entry;
    return index;
  });
  const arrows = new Map<string, Diagram['arrows'][number]>();
  graph.files.forEach(({ links }, index) => {
    for (const link of links) {
      const [from, to] = [boxOf[index], boxOf[link.to]];
      if (from === to && depth !== Infinity) continue;
      const arrow = remember(arrows, `${from} ${to}`, () => ({ from, to, deferred: true, circular: false }));
      arrow.deferred &&= link.kind === 'type' || isLazy(link);
      arrow.circular ||= circular.has(link);
    }
  });
  return { boxes, arrows: [...arrows.values()] };
}

/** Graphviz reads backslash escapes and HTML entities even in a plain label. */
function dotText(text: string): string {
  return `"${text
    .replace(/["\\]/g, '\\$&')
    .replaceAll('&', '&amp;')
    .replace(/\p{Cc}/gu, '\ufffd')}"`;
}

/** Mermaid reads HTML and Markdown in labels, so every sign is written as an entity. */
function mermaidText(text: string): string {
  return `"${text.replace(/[^\p{L}\p{N}\p{M} ./-]/gu, (sign) => `#${sign.codePointAt(0)};`)}"`;
}

/** The graph in Graphviz's DOT language. Cycles are red; type-only and dynamic edges are dashed. */
export function dot(input: GraphInput, options: DiagramOptions = {}): string {
  const { boxes, arrows } = diagramOf(input, options);
  return [
    'digraph dependencies {',
    '  rankdir=LR;',
    '  node [shape=box, fontname="sans-serif"];',
    ...boxes.map(({ label, entry }, index) => `  n${index} [label=${dotText(label)}${entry ? ', penwidth=2' : ''}];`),
    ...arrows.map(
      ({ from, to, deferred, circular }) =>
        `  n${from} -> n${to}${deferred ? ' [style=dashed]' : ''}${circular ? ' [color=red]' : ''};`,
    ),
    '}\n',
  ].join('\n');
}

/** The graph as a Mermaid flowchart, marked like the DOT output. */
export function mermaid(input: GraphInput, options: DiagramOptions = {}): string {
  const { boxes, arrows } = diagramOf(input, options);
  const red = arrows.flatMap(({ circular }, index) => (circular ? index : []));
  return `${[
    'flowchart LR',
    ...boxes.map(({ label }, index) => `  n${index}[${mermaidText(label)}]`),
    ...arrows.map(({ from, to, deferred }) => `  n${from} ${deferred ? '-.->' : '-->'} n${to}`),
    ...(red.length > 0 ? [`  linkStyle ${red.join(',')} stroke:red`] : []),
  ].join('\n')}\n`;
}
