import { firstOf, mapIn, remember } from '../collections';
import type { DepstreamError } from '../errors';
import { languageOf } from '../languages/table';
import { isInstalled, isPathSpecifier, isTemplated, isUrl, readingsOf, splitUrl } from '../paths';
import type { Goal } from '../policy';
import type { Edge, Package } from '../types';
import { resolveAmd, resolveAmdMain } from './amd';
import type { AmdModuleName } from './amd-config';
import { PageConfigs } from './amd-page';
import { Declarations } from './declarations';
import { alternativesTo, inlineLoaderOf } from './fallbacks';
import { throughImportMap } from './import-map';
import { cannotFind, isRefusal } from './not-found';
import type { Project } from './project';
import { ScriptResolver, type ScriptMode } from './script';
import { siblingSource } from './sources';
import { resolveStyle } from './style';
import { mappedPaths } from './tsconfig-patterns';
import { found, type Found, type Origin, type Resolution, type Skipped } from './types';
import { findByUrl, rebased, underBase } from './url';

export type Request = Omit<Edge, 'offset'>;

/** By specifier. */
type Answers = Map<string, Resolution>;

const BUILT = /[/\\](?:dist|build)(?:[/\\]|$)/;

function fileOf(answer: Found | Skipped | DepstreamError): string | undefined {
  return typeof answer === 'string' || answer instanceof Error ? undefined : answer.file;
}

function asPath(id: string): string {
  return isPathSpecifier(id) ? id : `./${id}`;
}

/** Vite gives the text or address of a file that is asked for like this, and does not run it. */
function isDataQuery(id: string): boolean {
  return /[?&](?:raw|url)\b/.test(id);
}

export interface ResolverSettings {
  goal?: Goal;
  /** A package of the same workspace is its sources, even where it is linked and built. */
  prefersSources?: boolean;
  heedsBrowserField?: boolean;
}

/** Sends each kind of edge to its lookup rule. */
export class Resolver {
  private readonly scripts: ScriptResolver;
  private readonly declarations: Declarations;
  private readonly pageConfigs: PageConfigs;
  private readonly classicAnswers = new Map<string, Answers>();
  /** What a plain import found, by the compiler's options, the importer's language and folder, and the specifier. */
  private readonly importAnswers = new Map<object, Map<object, Map<string, Answers>>>();
  private recent?: { origin: Origin; answers?: Answers };
  private readonly twins = new Map<string, string | undefined>();
  private withoutBrowserField?: Resolver;

  constructor(
    readonly project: Project,
    private readonly settings: ResolverSettings = {},
  ) {
    this.scripts = new ScriptResolver(project, settings.goal === 'bundle', settings.heedsBrowserField);
    this.declarations = new Declarations(project);
    this.pageConfigs = new PageConfigs(project);
  }

  /** Throws when a package refuses the specifier, or when a file that the lookup needs is broken. */
  resolve(request: Request, origin: Origin): Resolution {
    const answer = this.lookUp(request, origin);
    // A package's file for browsers may build on the very file that it replaces.
    const isItself =
      typeof answer === 'object' && answer.file === origin.file && this.settings.heedsBrowserField !== false;
    return (isItself && this.unreplaced().lookUp(request, origin)) || answer;
  }

  /** The file that a path names, whatever a `browser` field puts in its place. */
  unreplacedFile(id: string, origin: Origin): Found | undefined {
    const answer = this.unreplaced().find({ id, kind: 'require' }, origin);
    return typeof answer === 'string' || answer instanceof Error ? undefined : answer;
  }

  /** The file that `require` takes for a specifier, where `file` is the other one that the package offers to `import`. */
  requiredTwinOf(id: string, origin: Origin, file: string): string | undefined {
    if (isPathSpecifier(id)) return undefined;
    return remember(this.twins, `${file}\0${id}`, () => {
      const pkg = this.project.installed(id, origin.dir);
      const exported = pkg?.exports != null && this.project.exportedFile(id, origin.dir, ['browser', 'require']);
      // Node itself loads both of the files that `exports` offers.
      if (!pkg || (exported && this.realFile(exported) !== file)) return undefined;
      const [imported, required] = (['import', 'require'] as const).map((kind) =>
        fileOf(this.find({ id, kind }, origin)),
      );
      return imported === file && required !== file ? required : undefined;
    });
  }

  private unreplaced(): Resolver {
    return (this.withoutBrowserField ??= new Resolver(this.project, { ...this.settings, heedsBrowserField: false }));
  }

  private lookUp(request: Request, origin: Origin): Resolution {
    if (request.match) return this.real({ file: request.match, leaf: isDataQuery(request.id) });
    const id = this.project.aliased(request.id);
    if (id === false) return 'external';
    if (request.via ? request.via === 'require' : request.kind === 'require' || request.kind === 'resolve') {
      return (
        this.real(this.preferredSource(id, 'require', origin)) ??
        this.classic(id, origin) ??
        this.real(this.modern(id, 'require', origin) ?? this.throughAmdPaths(id, origin))
      );
    }
    const isPlain = request.kind === 'import' && !request.relative && request.base === undefined;
    const answers = isPlain ? this.importAnswersFor(origin) : undefined;
    const known = answers?.get(request.id);
    if (known) return known;
    const answer = this.real(this.byKind(request, id, origin));
    answers?.set(request.id, answer);
    return answer;
  }

  /** The answers that a file shares with others, if it can. Its imports come in a row, so the last file's are kept at hand. */
  private importAnswersFor(origin: Origin): Answers | undefined {
    if (origin === this.recent?.origin) return this.recent.answers;
    const { file, dir, pkg, importMap } = origin;
    const language = languageOf(file);
    // The user's JavaScript may need no tsconfig, and must not fail on a broken one that is read only for the key.
    const shares = (language.lookup?.typed || isInstalled(file)) && !pkg && !importMap;
    const byLanguage = shares ? mapIn(this.importAnswers, this.project.tsconfigs.optionsFor(file)) : undefined;
    this.recent = { origin, answers: byLanguage && mapIn(mapIn(byLanguage, language), dir) };
    return this.recent.answers;
  }

  /** Like `resolve`, but gives the error for a specifier that leads nowhere, for the caller to throw or excuse. */
  find(request: Request, origin: Origin): Found | Skipped | DepstreamError {
    try {
      return this.resolve(request, origin) ?? cannotFind(request.id, origin.file);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return cannotFind(request.id, origin.file, error);
    }
  }

  packageOf(target: Found): Package {
    // The same question gets the same object, so the package is looked up once.
    return (target.pkg ??= this.project.packages.of(target.file));
  }

  /** Call after changing `opts.modules`. */
  forget(): void {
    this.classicAnswers.clear();
    this.importAnswers.clear();
    this.recent = undefined;
  }

  realFile(file: string): string {
    return this.project.options.preserveSymlinks ? file : this.project.tree.realPath(file);
  }

  private real(resolution: Resolution): Resolution {
    if (typeof resolution !== 'object') return resolution;
    const file = this.realFile(resolution.file);
    return file === resolution.file ? resolution : { ...resolution, file, linkPath: resolution.file };
  }

  private classic(id: string, origin: Origin): Resolution {
    if (origin.pkg) return this.real(this.scripts.classicAnswer(id, origin));
    const answers = mapIn(this.classicAnswers, origin.dir);
    return remember(answers, id, () => this.real(this.scripts.classicAnswer(id, origin)));
  }

  private byKind(request: Request, id: string, origin: Origin): Resolution {
    const { project } = this;
    switch (request.kind) {
      case 'style':
        return resolveStyle(project, request, origin);
      case 'markup': {
        const { base } = request;
        if (isUrl(rebased(id, base)) || isTemplated(id)) return 'external';
        if (request.amdMain) return resolveAmdMain(project, request, origin);
        const file = findByUrl(project, request.id, origin, { base });
        return found(file) ?? this.modern(rebased(id, base), 'import', origin);
      }
      case 'worker':
        return (
          found(findByUrl(project, request.id, origin)) ??
          this.modern(asPath(id), 'import', origin) ??
          this.modern(id, 'import', origin)
        );
      case 'amd':
        return this.amd(request.id, id, origin);
      case 'type':
        return this.typesOf(request, request.relative ? asPath(id) : id, origin);
      default:
        return this.imported(request, request.relative ? asPath(id) : id, origin);
    }
  }

  /** The CommonJS branch of a UMD wrapper names what a RequireJS project keeps under `paths`. */
  private throughAmdPaths(id: string, origin: Origin): Resolution {
    return origin.amd?.config.hasPathFor(id) ? resolveAmd(this.project.tree, id, origin.amd, origin) : undefined;
  }

  private amd(written: string, id: string, origin: Origin): Resolution {
    const under = (name: AmdModuleName | undefined): Resolution =>
      name && resolveAmd(this.project.tree, id, name, origin);
    // browser-bundle-deps lets AMD modules name installed packages too.
    const answer = under(origin.amd) ?? this.resolve({ id: written, kind: 'require' }, origin);
    if (answer && !(answer === 'external' && id.includes('!'))) return answer;
    return firstOf(this.pageConfigs.above(origin.dir), (config) => under(config.nameOf(origin.file))) ?? answer;
  }

  /** What TypeScript reads for a type: a source, or the project's own declarations, but never a package's code. */
  private typesOf(request: Request, id: string, origin: Origin): Resolution {
    const answer = this.real(this.imported(request, id, origin));
    const code = typeof answer === 'object' ? answer.file : undefined;
    if (code && isInstalled(code) && !isPathSpecifier(id)) return 'types';
    return (code && languageOf(code).lookup?.typed ? undefined : found(this.ownDeclarations(id, origin))) ?? answer;
  }

  /** The declaration file of the user's own that TypeScript reads for a specifier. */
  ownDeclarations(id: string, origin: Origin): string | undefined {
    const file = this.declarations.find(id, origin) ?? this.declarations.findAmbient(id, origin);
    return file === undefined || isInstalled(this.realFile(file)) ? undefined : this.realFile(file);
  }

  private preferredSource(id: string, mode: ScriptMode, origin: Origin): Resolution {
    if (!this.settings.prefersSources || isPathSpecifier(id)) return undefined;
    const source = siblingSource(this.project, id, origin, mode);
    // What the tsconfig maps explicitly comes first.
    const mapped =
      source &&
      mappedPaths(this.project.tsconfigs.optionsFor(origin.file).paths ?? {}, id).some(
        (target) => !BUILT.test(target) && this.scripts.modernAnswer(target, mode, origin),
      );
    return mapped ? undefined : found(source);
  }

  /** Where the project's own tools would look next. */
  private fallback(id: string, mode: ScriptMode, origin: Origin, attempt: (id: string) => Resolution): Resolution {
    const loader = this.settings.goal === 'survey' ? inlineLoaderOf(id) : undefined;
    if (loader) {
      const answer = this.modern(loader.resource, 'import', origin);
      return typeof answer === 'object' ? { ...answer, leaf: loader.givesData } : answer;
    }
    const bare = id[0] + splitUrl(id.slice(1)).pathname;
    return (
      found(siblingSource(this.project, bare, origin, mode)) ??
      firstOf(alternativesTo(this.project, bare, origin), attempt)
    );
  }

  private imported({ id: written, base }: Request, id: string, origin: Origin): Resolution {
    const addresses = isPathSpecifier(id) && id === written ? underBase(id, base) : [id];
    const mapped = throughImportMap(this.project, id === written ? addresses[0] : written, origin);
    return mapped ? mapped.answer : firstOf(addresses, (address) => this.modern(address, 'import', origin));
  }

  private modern(id: string, mode: ScriptMode, origin: Origin): Resolution {
    let refused: unknown;
    const attempt = (reading: string): Resolution => {
      try {
        return this.scripts.modernAnswer(reading, mode, origin);
      } catch (error) {
        if (!isRefusal(error)) throw error;
        refused = error;
        return undefined;
      }
    };
    // The `#` that starts an `imports` specifier is no fragment.
    const otherReadings = (): string[] =>
      readingsOf(id.slice(1))
        .slice(1)
        .map((rest) => id[0] + rest);
    const answer =
      this.preferredSource(id, mode, origin) ??
      attempt(id) ??
      (mode === 'import' ? (firstOf(otherReadings(), attempt) ?? this.fromSiteRoot(id, origin)) : undefined) ??
      this.scripts.libraryAnswer(id, origin) ??
      (id === '' || isInstalled(origin.file) ? undefined : this.fallback(id, mode, origin, attempt));
    if (answer) return answer;
    const { typed } = languageOf(origin.file).lookup ?? {};
    if ((mode === 'import' || typed) && this.declarations.find(id, origin)) return 'types';
    if (typed && this.declarations.findAmbient(id, origin)) return 'types';
    if (refused) throw refused;
    const guessed = this.project.guessPath?.(id, origin.dir);
    return guessed === undefined ? undefined : this.modern(guessed, mode, origin);
  }

  /** In a browser, `import '/lib/a.js'` starts at the site's root. */
  private fromSiteRoot(id: string, origin: Origin): Resolution {
    return id.startsWith('/') ? found(findByUrl(this.project, id, origin)) : undefined;
  }
}
