// An import that TypeScript erases, and a `require` that waits for a call, close no cycle. Telling takes a compiler or a
// tree, so it is asked only about a link that lies on one.
import type { Script } from '../detect/script/dialect';
import { detectScript } from '../detect/script/edges';
import { lazyRequires } from '../detect/script/lazy';
import type { Block } from '../languages/language';
import { blocksOf } from '../languages/read';
import { survivingImports } from '../lower/compiler';
import { Project } from '../resolve/project';
import { importsKeptBy } from '../resolve/tsconfig-file';
import { groupsOf } from './groups';

interface Linked {
  file: string;
  links: { to: number; specifier: string; kind: string; lazy?: boolean }[];
}

/** Which of the given imports of a TypeScript file its compiler erases. */
function erasedAmong(project: Project, file: string, script: Script, specifiers: string[]): string[] {
  const options = project.tsconfigs.optionsFor(file);
  if (importsKeptBy(options)) return [];
  try {
    const { edges } = detectScript(script, false, undefined, true);
    const passedOn = new Set(edges.flatMap(({ id, names }) => (names?.some(({ as }) => as === undefined) ? id : [])));
    const doubtful = specifiers.filter((id) => !passedOn.has(id));
    if (doubtful.length === 0) return [];
    const surviving = survivingImports(file, script, edges, options);
    return doubtful.filter((id) => !surviving.has(id));
  } catch {
    // The imports of a source that does not parse count as they are written.
    return [];
  }
}

function lazyIn({ source, language }: Block, maxNesting: number): Set<string> {
  try {
    const [block, ...others] = blocksOf(source, language).filter(
      (item) => item.language.dialect && item.source.includes('require'),
    );
    const { dialect } = block.language;
    return dialect && others.length === 0 ? lazyRequires({ source: block.source, dialect, maxNesting }) : new Set();
  } catch {
    return new Set();
  }
}

export function markWeakLinks(
  project: Project,
  files: Linked[],
  scripts: Map<string, Block>,
  maxNesting: number,
): void {
  for (const group of groupsOf(files.map(({ links }) => links.filter(({ kind }) => kind !== 'type')))) {
    const members = new Set(group);
    for (const { file, links } of group.map((index) => files[index])) {
      const script = scripts.get(file);
      const circular = links.filter(({ to, kind }) => (kind === 'import' || kind === 'require') && members.has(to));
      if (!script || circular.length === 0) continue;
      const { dialect, lookup } = script.language;
      const specifiers = circular.map(({ specifier }) => specifier);
      const erased =
        dialect && lookup?.typed
          ? erasedAmong(project, file, { source: script.source, dialect, maxNesting }, specifiers)
          : [];
      for (const link of circular) if (erased.includes(link.specifier)) link.kind = 'type';
      const requires = circular.filter(({ kind }) => kind === 'require');
      const lazy = requires.length > 0 ? lazyIn(script, maxNesting) : undefined;
      for (const link of requires) if (lazy?.has(link.specifier)) link.lazy = true;
    }
  }
}
