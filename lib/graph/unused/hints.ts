// What a file's name and place suggest, where no text names it.
import { isBuiltin } from 'node:module';
import path from 'node:path';
import { remember } from '../../collections';
import { conventionsOf, dependenciesOf } from '../../conventions/table';
import { tokens } from '../../detect/script/features';
import { scanScript } from '../../detect/script/scan';
import { Script } from '../../detect/script/script';
import { parentOf } from '../../files/tree';
import { isAsset, isCode, isStyle } from '../../languages/language';
import { knownLanguageOf, languageOf } from '../../languages/table';
import { picomatch } from '../../libraries';
import { relativeSlashed } from '../../paths';
import type { Project } from '../../resolve/project';
import { isProject } from '../project-files';
import { textOf } from './searched-files';

type Hint = (name: string) => string | undefined;

const VIEW = /\.(?:hbs|\w{0,2}xml|wxss|razor|cshtml|twig|html\.\w+|marko)$/;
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
  private readonly templates = new Map<string, Map<string, string>>();

  constructor(
    private readonly project: Project,
    private readonly root: string,
  ) {}

  /** Why a tool or a person may load a file that nothing names. */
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
    const template = remember(this.templates, parentOf(file), this.templatesIn).get(path.parse(file).name);
    if (template && !isAsset(languageOf(file))) return `it lies beside ${template}`;
    const source = languageOf(file).dialect && textOf(file, () => undefined);
    if (source && declaresGlobals(file, source)) return 'it declares types that need no import';
    return source && isProgram(file, source) ? 'it looks like a program that is run by hand' : undefined;
  }

  /** A framework may pair a view in its own language with the script and the sheet of the same name. */
  private readonly templatesIn = (dir: string): Map<string, string> => {
    const names = this.project.tree.namesIn(dir).filter((name) => VIEW.test(name));
    return new Map(names.map((name) => [name.replace(VIEW, ''), name]));
  };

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
  // Tools differ on which of `a.js` and `a.ts` they take.
  if (isCode(ours)) return isCode(theirs);
  if (path.parse(used).name !== path.parse(other).name) return ours === theirs;
  return isStyle(ours) && !ours?.compiler && theirs?.compiler !== undefined;
}

const USES_PROCESS = new RegExp(tokens('\\bprocess', '\\.', '(?:argv|exit)\\b'), 'g');

/** A script that exports nothing and works with Node's own modules is run by hand, if at all. */
function isProgram(file: string, source: string): boolean {
  const language = languageOf(file);
  if (!language.dialect || /\bexports?\b/.test(source)) return false;
  const usesNode = new Script(source, language.dialect).shows(USES_PROCESS);
  return usesNode || (scanScript(source, language.dialect)?.edges ?? []).some(({ id }) => isBuiltin(id));
}

function declaresGlobals(file: string, source: string): boolean {
  const { dialect, lookup } = languageOf(file);
  if (!dialect || !lookup?.typed) return false;
  const isScript = scanScript(source, dialect)?.esm === false;
  return new Script(source, dialect).shows(
    isScript ? /^(?:declare|interface|type|namespace) /gm : /^declare (?:global|module)\b/gm,
  );
}
