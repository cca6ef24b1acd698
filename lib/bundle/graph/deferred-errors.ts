import { describePlace, warningAt, type DepstreamError } from '../../errors';
import type { Edge, Warning } from '../../types';

/** A file of a bundle. `computed` says that a path which is only known at run time lies on the way to it. */
export interface BundleNode {
  file: string;
  computed: boolean;
}

const FAULTS_OF_SOURCE = new Set([
  'PARSE_ERROR',
  'CANNOT_LOWER',
  'LIMIT_EXCEEDED',
  'TRANSFORM_FAILED',
  'MODULE_NOT_FOUND',
]);

/** Whether the program may never take an edge, since its path is only known when it runs. */
export function isComputed({ kind, eager }: Edge): boolean {
  return kind === 'glob' && !eager;
}

/**
 * A pattern may match a file that the program never loads, so its faults do not end a build. A plain import may
 * still lead to it later, so what becomes of a fault is settled when the whole graph is known.
 */
export class DeferredErrors {
  private readonly faults: { module: BundleNode; error: DepstreamError }[] = [];
  private readonly sureEdges = new Map<BundleNode, BundleNode[]>();

  /** Tells whether the walk goes on. */
  defer(module: BundleNode, error: DepstreamError): boolean {
    if (!module.computed || !FAULTS_OF_SOURCE.has(error.code)) return false;
    return this.faults.push({ module, error }) > 0;
  }

  noteEdge(parent: BundleNode, edge: Edge, child: BundleNode): void {
    if (isComputed(edge) || !child.computed) return;
    if (!this.sureEdges.get(parent)?.push(child)) this.sureEdges.set(parent, [child]);
  }

  /** Throws the first fault in a file that is sure to be loaded, and gives the others as warnings. */
  settle(): Warning[] {
    const sure = new Set([...this.sureEdges.keys()].filter(({ computed }) => !computed));
    for (const module of sure) for (const child of this.sureEdges.get(module) ?? []) sure.add(child);
    return this.faults.map(({ module, error }) => {
      if (sure.has(module)) throw error;
      const { line = 0, column = 0, message } = error;
      const text = `throws when a computed path loads it; fix it, or move it out of the pattern's reach. ${message.split('\n')[0]}`;
      return warningAt('BROKEN_MATCH', module.file, { line, column }, text);
    });
  }
}

/** A module that throws in the place of one that cannot be built. `name` is what the bundle calls its file. */
export function throwingModule(name: string, { line, column }: DepstreamError): string {
  const message = `${describePlace({ file: name, line, column })} could not be built; see the warning of the build`;
  return `throw new SyntaxError(${JSON.stringify(message)});\n`;
}
