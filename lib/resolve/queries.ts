import { firstUses } from '../collections';
import { readText } from '../files/read';
import type { Detection } from '../languages/language';
import { parentOf } from '../files/tree';
import { matchesOf, type Match } from './glob';
import type { Project } from './project';
import { expandGlob } from './style';
import type { CompilerOptions } from './tsconfig-file';
import type { Edge, Pattern } from '../types';

/** What a record may depend on besides its file and its transforms. */
export type Question =
  | { about: 'compilerOptions' | 'packageType' | 'nodeEnv' }
  | { about: 'matches'; pattern: Pattern; filter?: [source: string, flags: string] }
  | { about: 'sheets'; edge: Edge }
  | { about: 'text'; file: string };

export function answerTo(question: Question, project: Project, file: string): unknown {
  const dir = parentOf(file);
  switch (question.about) {
    case 'compilerOptions':
      return project.tsconfigs.optionsFor(file);
    case 'packageType':
      return project.packages.around(dir)?.type;
    case 'nodeEnv':
      return process.env.NODE_ENV;
    case 'text':
      try {
        return project.tree.isFile(question.file) ? readText(question.file) : undefined;
      } catch {
        return undefined;
      }
    case 'sheets':
      return expandGlob(question.edge, dir);
    case 'matches': {
      const { pattern, filter } = question;
      return matchesOf(project, { ...pattern, ...(filter && { filter: RegExp(...filter) }) }, { file, dir });
    }
  }
}

/** A record's only view of the project. It notes each question, so that a cache can ask again. */
export class ProjectQueries {
  readonly questions: Question[] = [];

  constructor(
    private readonly project: Project,
    private readonly file: string,
  ) {}

  compilerOptions(): CompilerOptions {
    return this.ask({ about: 'compilerOptions' }) as CompilerOptions;
  }

  packageType(): unknown {
    return this.ask({ about: 'packageType' });
  }

  nodeEnv(): string | undefined {
    return this.ask({ about: 'nodeEnv' }) as string | undefined;
  }

  matches(given: Pattern): Match[] | undefined {
    const { filter, ...pattern } = { filter: undefined, ...given };
    const question: Question = { about: 'matches', pattern, filter: filter && [filter.source, filter.flags] };
    return this.ask(question) as Match[] | undefined;
  }

  /** Puts an edge for each match in the place of a pattern. One that cannot be matched is a computed path, if those are wanted. */
  withMatches(found: Detection, reportsComputed = false): Detection {
    if (!found.edges.some(({ pattern }) => pattern)) return found;
    const computed = [...(found.computed ?? [])];
    const edges = found.edges.flatMap(({ pattern, ...edge }) => {
      if (!pattern) return edge;
      const matches = this.matches(pattern);
      if (!matches && edge.via !== 'url' && reportsComputed) computed.push(edge.offset);
      return firstUses(matches ?? [], ({ id }) => id).map(({ id, file: match }): Edge => ({ ...edge, id, match }));
    });
    return { ...found, edges, computed: computed.sort((a, b) => a - b) };
  }

  /** Gives nothing for a file that cannot be read. */
  textOf(file: string): string | undefined {
    return this.ask({ about: 'text', file }) as string | undefined;
  }

  /** The existing files that `textOf` was asked for. */
  get textsRead(): string[] {
    return this.questions.flatMap((question) =>
      question.about === 'text' && this.project.tree.isFile(question.file) ? question.file : [],
    );
  }

  /** The imports that a stylesheet's import stands for. */
  sheets(edge: Edge): Edge[] {
    return edge.rule?.globs ? (this.ask({ about: 'sheets', edge }) as Edge[]) : [edge];
  }

  private ask(question: Question): unknown {
    const { about } = question;
    const isKnown = Object.keys(question).length === 1 && this.questions.some((other) => other.about === about);
    if (!isKnown) this.questions.push(question);
    return answerTo(question, this.project, this.file);
  }
}
