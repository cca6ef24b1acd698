import path from 'node:path';
import { firstOf } from '../collections';
import { REFERENCE_PACKAGE } from '../detect/script/annotations';
import { codeOf, failure, type DepstreamError } from '../errors';
import { isPathSpecifier, packageNameOf, splitUrl } from '../paths';
import { browserMapOf, browserScopeOf } from './browser-field';
import type { Project } from './project';

/** The specifier as the disk spells it, when the two differ in letter case or Unicode form alone. */
function spelledAsOnDisk(project: Project, from: string, id: string): string | undefined {
  const fold = (name: string): string => name.normalize().toLowerCase();
  const segments = id.split('/');
  let dir = id.startsWith('/') ? path.parse(from).root : from;
  for (const [index, segment] of segments.entries()) {
    if (segment !== '' && segment !== '.' && segment !== '..') {
      const names = project.tree.namesIn(dir);
      const stems = index === segments.length - 1 ? names.map((name) => name.replace(/^_|\.[^.]*$/g, '')) : [];
      const spelled = names.includes(segment)
        ? segment
        : [...names, ...stems].find((name) => fold(name) === fold(segment));
      // `./a` where only `a.JS` exists: the extension has to be written out.
      const withExtension = names.find((name) => name.startsWith(`${spelled}.`) && /[A-Z]/.test(path.extname(name)));
      if (spelled === undefined) return undefined;
      segments[index] = names.includes(spelled) ? spelled : (withExtension ?? spelled);
    }
    dir = path.join(dir, segments[index]);
  }
  return segments.join('/') === id ? undefined : segments.join('/');
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(project: Project, id: string, dir: string): string {
  const starts = isPathSpecifier(id) ? [dir] : [dir, ...project.packageRoots(dir)];
  const spelled = firstOf(starts, (from) => spelledAsOnDisk(project, from, splitUrl(id).pathname));
  return spelled ? `; did you mean '${spelled}'?` : '';
}

/** What a `browser` field puts in the place of a specifier, or of the file that it names. */
export function replacementOf({ packages, options }: Project, id: string, dir: string): string | undefined {
  const map = options.browserField === false ? undefined : browserMapOf(browserScopeOf(packages, dir));
  const keys = [
    id,
    id.replace(/^node:/, ''),
    ...['', '.js', '.json', '/index.js'].map((end) => path.resolve(dir, id + end)),
  ];
  return firstOf(keys, (key) => map?.get(key) || undefined);
}

export function adviceFor(project: Project, id: string, dir: string): string {
  const replacement = replacementOf(project, id, dir);
  if (replacement) return `; the browser field of its package.json replaces it with '${replacement}', which is missing`;
  if (id === REFERENCE_PACKAGE) return `; install it with "npm install ${REFERENCE_PACKAGE}"`;
  return didYouMean(project, id, dir);
}

/** By npm's rules, which `@/a`, `~/a` and `$lib` do not follow. */
export function namesPackage(id: string): boolean {
  return /^(?:@[\w-][\w.-]*\/[\w.-]+|[a-z\d][\w.-]*)$/i.test(packageNameOf(id));
}

export function cureFor(id: string): string {
  if (isPathSpecifier(id)) return 'Correct the path or create the file';
  if (namesPackage(id)) return `Install ${packageNameOf(id)} or correct the name`;
  return 'No package can have this name. Correct the path, or map its alias with tsconfig paths or --alias';
}

/** A package's refusal gives its code and reason to the error. */
export function cannotFind(id: string, from: string, refusal?: DepstreamError): DepstreamError {
  const message = `Cannot find module '${id}' from '${from}'${refusal ? `: ${refusal.message}` : ''}`;
  return failure(refusal?.code ?? 'MODULE_NOT_FOUND', message, { cure: refusal?.cure });
}

/** Whether an error means "this specifier leads nowhere", as opposed to a broken file on the way. */
export function isRefusal(error: unknown): error is DepstreamError {
  return codeOf(error)?.startsWith('ERR_PACKAGE_') ?? false;
}
