import path from 'node:path';
import { getOwn, isRecord, listOf, remember } from '../collections';
import { conventionsOf, declares } from '../conventions/table';
import type { DepstreamError } from '../errors';
import { childOf, parentOf } from '../files/tree';
import { SOURCE_ENDINGS } from '../languages/javascript';
import {
  ancestorsOf,
  installedPackageOf,
  isInside,
  isInstalled,
  isPathSpecifier,
  packageNameOf,
  splitUrl,
} from '../paths';
import { isRefusal } from '../resolve/not-found';
import { exportedTarget } from '../resolve/package-exports';
import { Project } from '../resolve/project';
import { mappedPaths } from '../resolve/tsconfig-patterns';
import type { Edge, Package } from '../types';
import { GitIgnores } from './git-ignores';
import { isFixture } from './project-files';

const VENDORED = /(?:^|[/\\])(?:node_modules|bower_components)[/\\]/;
const OWN_ALIAS = /^(?:[@~]|~~|@@)\//;
const GENERATED_ENDINGS = ['', '.js', '.ts', '.d.ts', '.json', '.css', '/index.js', '/index.ts'];

function isDeclared(id: string, manifests: Package[]): boolean {
  const name = packageNameOf(id);
  if (VENDORED.test(id) || manifests.some((pkg) => declares(pkg, name) || declares(pkg, `@types/${name}`))) return true;
  return conventionsOf(manifests).some(({ provides }) => provides?.test(id));
}

function isGenerated(id: string, manifests: Package[]): boolean {
  return conventionsOf(manifests).some(({ generated }) => generated?.test(id));
}

/** A path of the user's own that leads nowhere. */
export interface Broken {
  from: string;
  /** The paths that it may mean, perhaps without their extensions. */
  targets: string[];
}

/** Sorts what a walk could not read or find, by whether it casts doubt on an answer. */
export class Problems {
  /** These fail the run, after the answer. */
  readonly errors: DepstreamError[] = [];
  readonly broken: Broken[] = [];
  /** Each of these maps a specifier to the first file that holds it. */
  readonly unknown = new Map<string, string>();
  readonly generated = new Map<string, string>();
  readonly inFixtures = new Map<string, string>();
  readonly notInstalled = new Map<string, string>();
  /** How many imports may lead to a file of the user's own, and were not followed. */
  unfollowed = 0;
  private readonly ignores = new Map<string, GitIgnores>();

  constructor(readonly project: Project) {}

  /** Takes what a walk tolerates. */
  add(error: DepstreamError, edge?: Edge): void {
    const { file } = error;
    if (file !== undefined && this.isFixture(file)) {
      this.inFixtures.set(edge?.id ?? path.basename(file), file);
      if (edge) this.unfollowed++;
    } else if (!edge || file === undefined) this.errors.push(error);
    else if (isInstalled(file)) this.addInPackage(error, edge, file);
    else {
      const kind = this.sortOwn(error, edge, file);
      if (kind !== 'notInstalled' || this.project.workspaces.named(packageNameOf(edge.id), parentOf(file)))
        this.unfollowed++;
      if (kind === 'broken') this.errors.push(error);
      else if (!this[kind].has(edge.id)) this[kind].set(edge.id, file);
    }
  }

  /** Whether a specifier that the program does without is missing only because the checkout is fresh. */
  isExpected(id: string, file: string): boolean {
    const manifests = this.project.packages.above(parentOf(file));
    return isDeclared(id, manifests) || isGenerated(id, manifests);
  }

  /** Whether a specifier of the user's names a declared package, and none of their workspace. */
  isForeign(id: string, file: string): boolean {
    const dir = parentOf(file);
    const { packages, workspaces } = this.project;
    return isDeclared(id, packages.above(dir)) && !workspaces.named(packageNameOf(id), dir);
  }

  private isFixture(file: string): boolean {
    const { packages, basedir } = this.project;
    const home = packages.around(parentOf(file))?.__dirname ?? basedir;
    return isFixture(home, file) || (isInside(basedir, file) && isFixture(basedir, file));
  }

  private addInPackage(error: DepstreamError, { id }: Edge, file: string): void {
    const name = packageNameOf(id);
    const { peerDependenciesMeta: peers, optionalDependencies: optional } =
      this.project.packages.at(installedPackageOf(file)?.dir ?? '') ?? ({} as Partial<Package>);
    const peer = isRecord(peers) ? getOwn(peers, name) : undefined;
    const isOptional =
      (isRecord(peer) && peer.optional === true) || (isRecord(optional) && Object.hasOwn(optional, name));
    const hidden =
      isRefusal(error) && this.project.exportedFile(id, parentOf(file), ['node', 'import', 'require']) !== undefined;
    if (!isOptional && !hidden) this.errors.push(error);
  }

  private sortOwn(
    error: DepstreamError,
    edge: Edge,
    file: string,
  ): 'broken' | 'unknown' | 'generated' | 'notInstalled' {
    const { packages } = this.project;
    const dir = parentOf(file);
    const manifests = packages.above(dir);
    const written = edge.id
      .slice(edge.kind === 'amd' ? 0 : edge.id.lastIndexOf('!') + 1)
      .replace(/^(?:~(?![/~])|pkg:)/, '');
    const id = written.slice(0, 1) + splitUrl(written.slice(1)).pathname;
    if (isDeclared(id, manifests)) return 'notInstalled';
    if (isGenerated(id, manifests)) return 'generated';
    const targets = this.ownPathsFor(id, edge, file);
    if (targets.some((target) => this.isIgnored(target))) return 'generated';
    if (targets.length === 0 && !OWN_ALIAS.test(id))
      return isRefusal(error) && this.project.installed(id, dir) ? 'notInstalled' : 'unknown';
    // The server may have what a page or stylesheet names from the site's root.
    if (id.startsWith('/') && (edge.kind === 'markup' || edge.kind === 'style')) return 'unknown';
    this.broken.push({ from: file, targets });
    return 'broken';
  }

  /** Where a specifier would lead among the user's own files; nothing for the name of a package. */
  private ownPathsFor(id: string, { kind }: Edge, file: string): string[] {
    const { tsconfigs, packages, bundlers, tree } = this.project;
    const dir = parentOf(file);
    const pkg = packages.around(dir);
    const aliased = this.project.aliased(id) || id;
    if (aliased.startsWith('/') && aliased === id)
      return [...tsconfigs.candidates(id, file), path.join(pkg?.__dirname ?? dir, id)];
    if (isPathSpecifier(aliased)) return [path.resolve(dir, aliased)];
    const own =
      pkg && (id.startsWith('#') || pkg.name === packageNameOf(id))
        ? exportedTarget(pkg, id, ['node', 'import', 'require'])
        : undefined;
    const { '*': _any, ...paths } = tsconfigs.optionsFor(file).paths ?? {};
    const mapped = [
      ...mappedPaths(paths, id),
      ...bundlers.aliased(id, dir),
      ...(typeof own === 'string' ? [own] : []),
      ...listOf(this.project.guessPath?.(id, dir)),
    ].filter((target) => path.isAbsolute(target));
    if (mapped.length > 0) return mapped.filter((target) => !VENDORED.test(target));
    // A name without `./` is the user's own if it starts with a folder of theirs, or in markup if it is a lone name.
    const isAddress = kind === 'markup' || kind === 'worker' || (kind === 'style' && /^[^/]*\.\w+$/.test(id));
    const near = kind === 'style' || kind === 'amd' ? [dir] : [];
    const roots = [...near, ...listOf(tsconfigs.optionsFor(file).baseUrl)].filter(
      (root) => id.includes('/') && tree.stat(path.join(root, id.split('/')[0])) === 'directory',
    );
    return (isAddress ? [dir] : roots).map((root) => path.join(root, id));
  }

  private isIgnored(target: string): boolean {
    const dir = ancestorsOf(parentOf(target)).find((above) => this.project.tree.stat(above) === 'directory') ?? target;
    const ignores = remember(this.ignores, dir, () => new GitIgnores(dir, false));
    const sources = (SOURCE_ENDINGS[path.extname(target)] ?? []).map((ending) => target.replace(/\.\w+$/, ending));
    // A project that ignores every `*.js` does not generate each path that lacks an extension.
    const names = GENERATED_ENDINGS.filter(
      (ending) => ending === '' || !ignores.has(childOf(dir, `any-name${ending}`), false),
    ).map((ending) => target + ending);
    return [...names, ...sources].some((name) => ignores.has(name, false));
  }
}
