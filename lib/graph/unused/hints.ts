// What a file's name and place suggest, where no text names it.
import path from 'node:path';
import { remember } from '../../collections';
import { conventionsOf, dependenciesOf } from '../../conventions/table';
import { parentOf } from '../../files/tree';
import { isCode, isStyle } from '../../languages/language';
import { knownLanguageOf } from '../../languages/table';
import { picomatch } from '../../libraries';
import { relativeSlashed } from '../../paths';
import type { Project } from '../../resolve/project';
import { isProject } from '../project-files';

type Hint = (name: string) => string | undefined;

const COMMON_WORDS = new Set(
  'app src lib core cli plugin plugins loader utils util types test tests config js ts css node server client common components shared old new index main'.split(
    ' ',
  ),
);

/** The name of a tool that a file or folder at a package's root is called after, as in `karma.local.js` and `dangerfile.js`. */
function toolNamer(dependencies: string[]): Hint {
  const tools = new Map(
    dependencies.flatMap((name) =>
      [/^@?([^/]+)/.exec(name)?.[1], name.replace(/^.*\bcli-|-(?:cli|kit|ci)$|\.?js$/, '')].map(
        (word) => [word, name] as const,
      ),
    ),
  );
  return (name) => {
    const word = /^[a-z\d-]+?(?=(?:file|rc)?(?:[./]|$))/i.exec(name)?.[0].toLowerCase() ?? '';
    const tool = COMMON_WORDS.has(word) ? undefined : tools.get(word);
    return tool && `it is named after the package ${tool}`;
  };
}

export class Hints {
  private readonly byPackage = new Map<string, Hint[]>();

  constructor(
    private readonly project: Project,
    private readonly root: string,
  ) {}

  /** Why some tool may load a file by convention. */
  reasonFor(file: string): string | undefined {
    const homes = this.project.packages.above(parentOf(file)).filter(isProject);
    const inner = homes.map(({ __dirname }) => __dirname).filter((home) => home.length > this.root.length);
    for (const home of [...inner, this.root]) {
      const name = relativeSlashed(home, file);
      for (const hint of remember(this.byPackage, home, this.hintsOf)) {
        const reason = hint(name);
        if (reason) return reason;
      }
    }
    return undefined;
  }

  private readonly hintsOf = (home: string): Hint[] => {
    const manifests = this.project.packages.above(home);
    const byConvention = conventionsOf(manifests).flatMap(({ name, mayUse }): Hint | [] => {
      const isMatch = mayUse && picomatch()([...mayUse], { dot: true });
      return isMatch ? (file) => (isMatch(file) ? `it fits a convention: ${name}` : undefined) : [];
    });
    return [...byConvention, toolNamer(manifests.flatMap(dependenciesOf))];
  };
}

/** Whether a build may make a used file of one that has the same stem, or put that one in its place. */
export function standsFor(used: string, other: string): boolean {
  const [ours, theirs] = [used, other].map(knownLanguageOf);
  if (path.parse(used).name !== path.parse(other).name) return ours === theirs || (isCode(ours) && isCode(theirs));
  if (isStyle(ours)) return !ours?.compiler && theirs?.compiler !== undefined;
  return isCode(theirs) && ours?.dialect?.plain === true && !theirs?.dialect?.plain;
}
