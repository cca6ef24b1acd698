import { isBuiltin } from 'node:module';
import path from 'node:path';
import { firstOf, getOwn, listOf, mapIn, memoized, remember } from '../collections';
import { parentOf } from '../files/tree';
import { JAVASCRIPT_LOOKUP, SOURCE_ENDINGS } from '../languages/javascript';
import type { ScriptRule } from '../languages/language';
import { languageOf } from '../languages/table';
import { browserResolve, emptyModule } from '../libraries';
import { isInside, isInstalled, isPathSpecifier, isUrl, isWebUrl, packageNameOf } from '../paths';
import type { Package } from '../types';
import { browserMapOf, browserScopeOf } from './browser-field';
import { isDeclarationFile } from './declarations';
import { FileLookup, joinSpecifier } from './file-lookup';
import { isRefusal } from './not-found';
import { exportedTarget } from './package-exports';
import { commaList, type Project, type ResolveOptions } from './project';
import { isEsModule, keepsEs5 } from './script-syntax';
import { compiledFrom } from './sources';
import { isClaimedByPaths } from './tsconfig-file';
import { found, type Origin, type Resolution } from './types';

export type ScriptMode = 'require' | 'import';

/** A shim for `path` also serves `node:path`. */
export function shimFor(modules: ResolveOptions['modules'], id: string): string | undefined {
  return getOwn(modules, id) ?? (id.startsWith('node:') ? getOwn(modules, id.slice('node:'.length)) : undefined);
}

/** One way to look. The classic pass, module-deps's, knows nothing of `exports`; all others try it first. */
interface Pass {
  files: FileLookup;
  mode: ScriptMode;
  /** What packages gave, by the compiler's options, the folders that were searched and the specifier. */
  answers: Map<object, Map<object, Map<string, Resolution>>>;
}

/** Finds what `require` and `import` mean. */
export class ScriptResolver {
  private readonly conditions?: string[];
  private readonly browser: boolean;
  private readonly browserField: boolean;
  private readonly classic: Pass;
  private readonly classicExtensions: string[];
  private readonly passes = {
    require: new Map<ScriptRule, Map<object, Pass>>(),
    import: new Map<ScriptRule, Map<object, Pass>>(),
  };
  private readonly esModules = new Map<string, boolean>();

  constructor(
    private readonly project: Project,
    /** Whether the files will be lowered, so that any of them can run. */
    private readonly bundles = false,
    heedsBrowserField = true,
  ) {
    const { options, tree, packages } = project;
    if (options.conditions !== undefined) this.conditions = commaList(options.conditions);
    if (this.conditions?.includes('node')) this.conditions.push('node-addons', 'module-sync');
    this.browser = this.conditions?.includes('browser') ?? options.browserField !== false;
    this.classicExtensions = options.extensions ? listOf(options.extensions) : ['.js'];
    this.browserField = this.browser && heedsBrowserField;
    const files = new FileLookup(tree, packages, {
      extensions: this.classicExtensions,
      mainFields: ['main'],
      browser: this.browserField,
    });
    this.classic = { files, mode: 'require', answers: new Map() };
  }

  /** module-deps's answer, which a `require` keeps unless conditions are set. It depends on the folder alone. */
  classicAnswer(id: string, origin: Origin): Resolution {
    return this.conditions ? undefined : this.withBrowserMap(id, origin, this.classic);
  }

  /** The answer by today's rules: tsconfig paths, `exports`, `imports` and every source extension. */
  modernAnswer(id: string, mode: ScriptMode, origin: Origin): Resolution {
    return this.withBrowserMap(id, origin, this.modernPass(mode, origin.file));
  }

  /** browser-resolve has the last word on a miss. It asks the file system itself, which may ignore letter case. */
  libraryAnswer(id: string, { file, dir }: Origin): Resolution {
    const { tree, packages, paths } = this.project;
    const hasExports = !isPathSpecifier(id) && this.project.installed(id, dir)?.exports != null;
    if (!this.browserField || hasExports || this.conditions) return undefined;
    try {
      const answer = browserResolve().sync(id, {
        filename: file,
        basedir: dir,
        paths,
        extensions: this.classicExtensions,
        isFile: (candidate: string) => tree.stat(candidate) === 'file',
        isDirectory: (candidate: string) => tree.stat(candidate) === 'directory',
        readPackageSync: (_read: unknown, manifest: string) => ({ ...packages.at(path.dirname(manifest)) }),
      });
      return path.isAbsolute(answer) && tree.stat(answer) === 'file' ? { file: answer } : undefined;
    } catch {
      return undefined;
    }
  }

  private modernPass(mode: ScriptMode, importer: string): Pass {
    const rule = languageOf(importer).lookup ?? JAVASCRIPT_LOOKUP;
    const compilerOptions = rule.typed ? this.project.tsconfigs.optionsFor(importer) : undefined;
    return remember(mapIn(this.passes[mode], rule), compilerOptions ?? rule, () => {
      const { tree, packages, options } = this.project;
      const { tries, triesFirst = [], triesUnderNode = [] } = rule;
      const extensions = [
        ...new Set([
          ...triesFirst,
          ...listOf(options.extensions),
          ...(this.conditions ? triesUnderNode : []),
          ...tries,
        ]),
      ];
      const preferred = mode === 'import' && !this.conditions ? ['module'] : [];
      const mainFields = [
        ...(this.browserField ? ['browser'] : []),
        ...preferred,
        'main',
        ...(this.conditions ? [] : ['module']),
      ];
      const { moduleSuffixes, moduleResolution, module } = compilerOptions ?? {};
      // TypeScript's older lookup searches for types everywhere before it looks for JavaScript.
      const typesFirst = /^(?:node|node10|commonjs)$/i.test(String(moduleResolution ?? module));
      const isLate = (extension: string): boolean =>
        Boolean(rule.triesLast?.includes(extension)) || (typesFirst && !triesFirst.includes(extension));
      const files = new FileLookup(tree, packages, {
        extensions: extensions.filter((extension) => !isLate(extension)),
        lateExtensions: rule.triesLast && extensions.filter(isLate),
        // The plain name stays a fallback, for the packages that know nothing of the suffixes.
        suffixes: moduleSuffixes && [...moduleSuffixes, ''],
        prefersRewrites: rule.typed,
        mainFields,
        browser: this.browserField,
        rewrites: SOURCE_ENDINGS,
      });
      return { files, mode, answers: new Map() };
    });
  }

  private readonly classicMapAround = memoized((dir: string) => browserMapOf(this.project.packages.around(dir)));
  private readonly bundlersMapAround = memoized((dir: string) =>
    browserMapOf(browserScopeOf(this.project.packages, dir)),
  );

  private withBrowserMap(id: string, origin: Origin, pass: Pass): Resolution {
    // module-deps heeds only the nearest package.json of the requiring file; bundlers also heed those of the target.
    const asBundlers = pass !== this.classic || this.bundles;
    const mapAround = asBundlers ? this.bundlersMapAround : this.classicMapAround;
    const ownMap = this.browserField ? (origin.pkg ? browserMapOf(origin.pkg) : mapAround(origin.dir)) : undefined;
    const replacement =
      ownMap && (ownMap.get(id) ?? ownMap.get(id.replace(/^node:/, '')) ?? ownMap.get(joinSpecifier(origin.dir, id)));
    if (replacement === false) return { file: emptyModule() };
    const answer = this.lookUp(replacement ?? id, origin, pass);
    if (typeof answer !== 'object' || !this.browserField || (replacement && path.isAbsolute(replacement)))
      return answer;
    const final =
      ownMap?.get(answer.file) ?? (asBundlers ? mapAround(parentOf(answer.file))?.get(answer.file) : undefined);
    if (final === undefined) return answer;
    if (final === false) return { file: emptyModule() };
    return path.isAbsolute(final) && this.project.tree.isFile(final)
      ? { file: final }
      : this.lookUp(final, origin, pass);
  }

  private lookUp(id: string, origin: Origin, pass: Pass): Resolution {
    const { options, tsconfigs, tree } = this.project;
    const shim = shimFor(options.modules, id);
    if (shim) return found(pass.files.find(this.project.basedir, shim)) ?? this.inPackages(shim, origin, pass);
    const isModern = pass !== this.classic;
    const isPath = isPathSpecifier(id) && !id.startsWith('//');
    if (isPath && (!isModern || id[0] === '.')) return found(pass.files.find(origin.dir, id));
    // JavaScript may need no tsconfig, and must not fail on a broken one.
    if (!isModern || !languageOf(origin.file).lookup?.typed) {
      const plain = isPath ? found(pass.files.find(origin.dir, id)) : id.startsWith('node:') ? 'builtin' : undefined;
      if (plain ?? isWebUrl(id)) return plain ?? 'external';
    }
    const mapped = firstOf(isModern ? tsconfigs.targets(id, origin.file) : [], (target) =>
      target.isWhole && tree.isFile(target.path) ? path.resolve(target.path) : pass.files.find(origin.dir, target.path),
    );
    if (mapped && !isDeclarationFile(mapped)) return { file: mapped };
    if (isPath) return found(pass.files.find(origin.dir, id));
    if (id.startsWith('node:')) return 'builtin';
    if (isUrl(id)) return isModern && !isClaimedByPaths(tsconfigs.optionsFor(origin.file), id) ? 'external' : undefined;
    if (isBuiltin(id)) return (this.browser && this.namesake(id, origin, pass)) || 'builtin';
    const own = isModern ? this.project.packages.around(origin.dir) : undefined;
    const isOwn = id.startsWith('#') ? own?.imports != null : own?.exports != null && own.name === packageNameOf(id);
    return own && isOwn ? this.throughExports(id, own, origin, pass) : this.sharedAnswer(id, origin, pass);
  }

  /** Folders that see the same packages get the same answer. */
  private sharedAnswer(id: string, origin: Origin, pass: Pass): Resolution {
    const options = pass === this.classic ? pass : this.project.tsconfigs.optionsFor(origin.file);
    const answers = mapIn(mapIn(pass.answers, options), this.project.packageRoots(origin.dir));
    return remember(answers, id, () => this.inPackages(id, origin, pass));
  }

  /** A browser has no built-ins, so there an installed `events` or `buffer` is what the name means. */
  private namesake(id: string, origin: Origin, pass: Pass): Resolution {
    const modern = pass === this.classic ? this.modernPass('require', '') : pass;
    try {
      return this.inPackages(id, origin, modern);
    } catch (error) {
      if (isRefusal(error)) return undefined;
      throw error;
    }
  }

  private inPackages(id: string, origin: Origin, pass: Pass): Resolution {
    if (id === '') return undefined;
    for (const root of this.project.packageRoots(origin.dir)) {
      const pkg = this.project.packages.at(joinSpecifier(root, `./${packageNameOf(id)}`));
      const hasExports = pkg?.exports != null;
      if (pkg && hasExports && pass !== this.classic) return this.throughExports(id, pkg, origin, pass);
      const exported = pkg && hasExports && this.bundles ? this.exportedForRequire(id, pkg, root, pass) : undefined;
      if (exported) return exported;
      // browser-resolve passes over a copy of a package that lacks the subpath's folder, whatever its map says.
      const passedOver =
        pass === this.classic && this.project.tree.stat(parentOf(joinSpecifier(root, `./${id}`))) !== 'directory';
      const file = passedOver ? undefined : pass.files.find(root, `./${id}`);
      // A package with `exports` is the one meant, even if an older copy further up has the file.
      if (!file && hasExports) return undefined;
      if (file)
        return { file, pkg: pass === this.classic ? pass.files.packageNaming(file, root, `./${id}`) : undefined };
    }
    return undefined;
  }

  /** In a bundle `exports` beats `main`, as in Node. Where it refuses, or would end an ES5 bundle's being one, module-deps's answer stands. */
  private exportedForRequire(id: string, pkg: Package, root: string, pass: Pass): Resolution {
    const target = exportedTarget(pkg, id, this.conditionSets('require')[0]);
    const file = typeof target === 'string' ? pass.files.exactly(target) : undefined;
    // Where `exports` tells browsers from Node, `main` only serves with a `browser` field.
    const isTarget = (...conditions: string[]): boolean => exportedTarget(pkg, id, conditions) === target;
    const isForAll = file && isTarget('require') && (pkg.browser || isTarget('node', 'require'));
    return isForAll && keepsEs5(pass.files.find(root, `./${id}`), file) ? undefined : found(file);
  }

  private conditionSets(mode: ScriptMode): string[][] {
    if (this.conditions) return [[...this.conditions, mode]];
    const platform = this.browser ? 'browser' : 'node';
    if (mode === 'import') return [[platform, 'import']];
    // A bundle of CommonJS cannot run an ES module, so any CommonJS target beats one.
    return [[platform, 'require'], ['require'], ['node', 'require'], [platform, 'import']];
  }

  private throughExports(id: string, pkg: Package, origin: Origin, pass: Pass): Resolution {
    const compilerOptions = this.project.tsconfigs.optionsFor(origin.file);
    const { customConditions = [] } = compilerOptions;
    const targets = this.conditionSets(pass.mode).map((conditions) =>
      exportedTarget(pkg, id, [...conditions, ...customConditions]),
    );
    const sourceFor = (target: string): string | undefined =>
      isInside(pkg.__dirname, origin.file) && languageOf(origin.file).lookup?.typed
        ? compiledFrom(this.project, target, compilerOptions)
        : undefined;
    // For Node, a `.js` target of an installed package never stands for a `.ts` file.
    const fileAt = (target: string): string | undefined =>
      this.conditions &&
      isInstalled(target) &&
      !languageOf(origin.file).lookup?.typed &&
      !this.project.tree.isFile(target)
        ? undefined
        : pass.files.exactly(target);
    // A target that the package hides from browsers stays hidden.
    if (targets[0] instanceof Error && typeof targets[1] === 'string') throw targets[0];
    let esModule: Resolution;
    for (const target of targets.filter((item) => typeof item === 'string')) {
      const inPackage = { file: path.join(pkg.__dirname, 'package.json'), dir: pkg.__dirname };
      const answer = path.isAbsolute(target)
        ? found(sourceFor(target) ?? fileAt(target))
        : target.startsWith('#')
          ? undefined
          : this.lookUp(target, inPackage, pass);
      if (
        answer &&
        (targets.length === 1 ||
          this.bundles ||
          typeof answer === 'string' ||
          !remember(this.esModules, answer.file, isEsModule))
      )
        return answer;
      esModule ??= answer;
    }
    if (targets.every((target) => target instanceof Error)) throw targets[0];
    return esModule;
  }
}
