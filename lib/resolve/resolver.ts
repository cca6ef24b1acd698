import { firstOf, remember } from '../collections';
import type { DepstreamError } from '../errors';
import { languageOf } from '../languages/table';
import { isPathSpecifier, isTemplated, isUrl, readingsOf } from '../paths';
import type { Edge, Package } from '../types';
import { resolveAmd, resolveAmdMain } from './amd';
import { hasDeclarations } from './declarations';
import { throughImportMap } from './import-map';
import { cannotFind, isRefusal } from './not-found';
import type { Project } from './project';
import { ScriptResolver, type ScriptMode } from './script';
import { resolveStyle } from './style';
import { found, type Found, type Origin, type Resolution, type Skipped } from './types';
import { findByUrl, rebased, underBase } from './url';

export type Request = Omit<Edge, 'offset'>;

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
  /** The files will be lowered into a bundle, so `require` follows today's rules where module-deps's differ. */
  bundles?: boolean;
  heedsBrowserField?: boolean;
}

/** Sends each kind of edge to its lookup rule. */
export class Resolver {
  private readonly scripts: ScriptResolver;
  private readonly classicAnswers = new Map<string, Map<string, Resolution>>();

  private readonly twins = new Map<string, string | undefined>();
  private withoutBrowserField?: Resolver;

  constructor(
    readonly project: Project,
    private readonly settings: ResolverSettings = {},
  ) {
    this.scripts = new ScriptResolver(project, settings.bundles, settings.heedsBrowserField);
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
    return remember(this.twins, `${file}\0${id}`, () => {
      const pkg = isPathSpecifier(id) ? undefined : this.project.installed(id, origin.dir);
      // Node itself loads both of the files that `exports` offers.
      if (!pkg || (pkg.exports != null && this.project.exportedFile(id, origin.dir, ['browser', 'require'])))
        return undefined;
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
      return this.classic(id, origin) ?? this.real(this.modern(id, 'require', origin));
    }
    return this.real(this.byKind(request, id, origin));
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
    const answers = remember(this.classicAnswers, origin.dir, () => new Map<string, Resolution>());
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
        // browser-bundle-deps lets AMD modules name installed packages too.
        return (
          (origin.amd && resolveAmd(project.tree, id, origin.amd, origin)) ??
          this.resolve({ id: request.id, kind: 'require' }, origin)
        );
      default:
        return this.imported(request, request.relative ? asPath(id) : id, origin);
    }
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
      attempt(id) ??
      (mode === 'import' ? (firstOf(otherReadings(), attempt) ?? this.fromSiteRoot(id, origin)) : undefined) ??
      this.scripts.libraryAnswer(id, origin);
    if (answer) return answer;
    if ((mode === 'import' || languageOf(origin.file).lookup?.typed) && hasDeclarations(this.project, id, origin))
      return 'types';
    if (refused) throw refused;
    return undefined;
  }

  /** In a browser, `import '/lib/a.js'` starts at the site's root. */
  private fromSiteRoot(id: string, origin: Origin): Resolution {
    return id.startsWith('/') ? found(findByUrl(this.project, id, origin)) : undefined;
  }
}
