// An import that TypeScript erases, and a `require` that waits for a call, close no cycle. Telling takes a compiler or a
// tree, so it is asked only about a link that lies on one.
import { compilationOf } from '../bundle/compile/compilation';
import { survivingImports } from '../bundle/compile/oxc';
import { lazyRequires } from '../detect/script/lazy';
import type { Script } from '../detect/script/script';
import type { Source } from '../languages/source';
import { Project } from '../resolve/project';
import { ProjectQueries } from '../resolve/queries';
import { importsKeptBy } from '../resolve/tsconfig-file';
import { groupsOf } from './groups';

interface Linked {
  file: string;
  links: { to: number; specifier: string; kind: string; lazy?: boolean; others?: { kind: string }[] }[];
}

/** Which of the given imports of a TypeScript file its compiler erases. */
function erasedAmong(project: Project, file: string, script: Script, specifiers: string[]): string[] {
  const options = project.tsconfigs.optionsFor(file);
  if (importsKeptBy(options)) return [];
  try {
    const { edges } = script.edges(true);
    const passedOn = new Set(edges.flatMap(({ id, names }) => (names?.some(({ as }) => as === undefined) ? id : [])));
    const doubtful = specifiers.filter((id) => !passedOn.has(id));
    if (doubtful.length === 0) return [];
    const surviving = survivingImports(
      compilationOf({ file, project: new ProjectQueries(project, file) }, script, true),
    );
    return doubtful.filter((id) => !surviving.has(id));
  } catch {
    // The imports of a source that does not parse count as they are written.
    return [];
  }
}

function lazyIn({ parts }: Source): Set<string> {
  try {
    const [script, ...others] = parts.flatMap(({ source }) => (source.text.includes('require') && source.script) || []);
    return script && others.length === 0 ? lazyRequires(script) : new Set();
  } catch {
    return new Set();
  }
}

export function markWeakLinks(project: Project, files: Linked[], sources: Map<string, Source>): void {
  for (const group of groupsOf(files.map(({ links }) => links.filter(({ kind }) => kind !== 'type')))) {
    const members = new Set(group);
    for (const { file, links } of group.map((index) => files[index])) {
      const source = sources.get(file);
      const circular = links.filter(({ to, kind }) => (kind === 'import' || kind === 'require') && members.has(to));
      if (!source || circular.length === 0) continue;
      const { script, language } = source;
      const specifiers = circular.map(({ specifier }) => specifier);
      const erased = script && language.lookup?.typed ? erasedAmong(project, file, script, specifiers) : [];
      for (const link of circular.filter(({ specifier }) => erased.includes(specifier))) {
        if (link.others)
          link.others = link.others.map((other) => (other.kind === link.kind ? { ...other, kind: 'type' } : other));
        link.kind = 'type';
      }
      const requires = circular.filter(({ kind }) => kind === 'require');
      const lazy = requires.length > 0 ? lazyIn(source) : undefined;
      for (const link of requires) if (lazy?.has(link.specifier)) link.lazy = true;
    }
  }
}
