import { parentOf } from '../files/tree';
import { matchesOf, type Match } from '../resolve/glob';
import type { Project } from '../resolve/project';
import { expandGlob } from '../resolve/style';
import type { CompilerOptions } from '../resolve/tsconfig-file';
import type { Edge, Pattern } from '../types';

/** What a record may depend on besides its file and its transforms. */
export type Question =
  | { about: 'compilerOptions' | 'packageType' | 'nodeEnv' }
  | { about: 'matches'; pattern: Pattern; filter?: [source: string, flags: string] }
  | { about: 'sheets'; edge: Edge };

export function answerTo(question: Question, project: Project, file: string): unknown {
  const dir = parentOf(file);
  switch (question.about) {
    case 'compilerOptions':
      return project.tsconfigs.optionsFor(file);
    case 'packageType':
      return project.packages.around(dir)?.type;
    case 'nodeEnv':
      return process.env.NODE_ENV;
    case 'sheets':
      return expandGlob(question.edge, dir);
    case 'matches': {
      const { pattern, filter } = question;
      return matchesOf(project, { ...pattern, ...(filter && { filter: RegExp(...filter) }) }, { file, dir });
    }
  }
}

/** A record's only view of the project. It notes each question, so that a cache can ask again. */
export class Surroundings {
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

  /** The imports that a stylesheet's import stands for. */
  sheets(edge: Edge): Edge[] {
    return edge.rule?.globs ? (this.ask({ about: 'sheets', edge }) as Edge[]) : [edge];
  }

  private ask(question: Question): unknown {
    const { about } = question;
    const isKnown = about !== 'matches' && about !== 'sheets' && this.questions.some((other) => other.about === about);
    if (!isKnown) this.questions.push(question);
    return answerTo(question, this.project, this.file);
  }
}
