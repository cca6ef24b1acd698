import { failure } from '../errors';
import { FileTree } from '../files/tree';
import { graphOf, type GraphInput } from './graph';
import { projectFiles } from './project-files';
import { arrivals } from './reach';

/** The files under a folder that no entry reaches. */
export function unused(input: GraphInput, dir: string): string[] {
  const graph = graphOf(input);
  if (graph.files.length > 0 && !graph.files.some(({ entry }) => entry)) {
    throw failure('NO_ENTRY', 'None of the rows is an entry, so every file would count as unused', {
      cure: 'Use the rows of module-deps.',
    });
  }
  const tree = new FileTree();
  const used = new Set([...arrivals(graph).keys()].map((index) => tree.realPath(graph.files[index].file)));
  return projectFiles(dir).filter((file) => !used.has(tree.realPath(file)));
}
