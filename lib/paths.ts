import path from 'node:path';

/** Functions that do arithmetic on paths take the platform's rules, so that Windows can be tested anywhere. */
export type Platform = path.PlatformPath;

const PATH_SPECIFIER = /^(?:\.\.?(?:[/\\]|$)|[/\\]|[A-Za-z]:[/\\])/;
// A scheme has at least two letters; one letter is a Windows drive.
const URL_SPECIFIER = /^(?:[a-z][a-z\d+.-]+:|\/\/)/i;
const ORDINARY_EXTENSION = /(?<=\w)\.\w+$/y;
const NODE_MODULES = /[/\\]node_modules(?=[/\\]|$)/g;

export function isPathSpecifier(id: string): boolean {
  return PATH_SPECIFIER.test(id);
}

export function isUrl(id: string): boolean {
  return URL_SPECIFIER.test(id);
}

/** A URL that a browser loads by itself, unlike `app:a`. */
export function isWebUrl(id: string): boolean {
  return /^(?:https?:|data:|\/\/)/i.test(id);
}

/** `@scope/name` of `@scope/name/sub/path`. */
export function packageNameOf(id: string): string {
  const first = id.indexOf('/');
  const end = first >= 0 && id[0] === '@' ? id.indexOf('/', first + 1) : first;
  return end < 0 ? id : id.slice(0, end);
}

/** `path.extname`, without its loop over the characters of an ordinary name. */
export function extensionAsWritten(file: string): string {
  const dot = (ORDINARY_EXTENSION.lastIndex = file.lastIndexOf('.'));
  return dot > 0 && ORDINARY_EXTENSION.test(file) ? file.slice(dot) : path.extname(file);
}

let lastNamed = { file: '', extension: '' };

export function extensionOf(file: string): string {
  // Several stages ask about the same file in turn.
  if (file !== lastNamed.file) lastNamed = { file, extension: extensionAsWritten(file).toLowerCase() };
  return lastNamed.extension;
}

/** Every node_modules folder on the way to a file, outermost first. */
export function nodeModulesOn(file: string): string[] {
  return Array.from(file.matchAll(NODE_MODULES), (match) => file.slice(0, match.index + match[0].length));
}

export function isInstalled(file: string): boolean {
  return file.search(NODE_MODULES) >= 0;
}

/** The name and folder of the installed package that holds a file. */
export function installedPackageOf(file: string): { name: string; dir: string } | undefined {
  const modules = nodeModulesOn(file).at(-1);
  if (modules === undefined) return undefined;
  const name = packageNameOf(file.slice(modules.length + 1).replaceAll('\\', '/'));
  return { name, dir: file.slice(0, modules.length + 1 + name.length) };
}

/** A folder and those above it, nearest first. */
export function ancestorsOf(dir: string, platform: Platform = path): string[] {
  const ancestors = [dir];
  for (let parent = platform.dirname(dir); parent !== ancestors.at(-1); parent = platform.dirname(parent)) {
    ancestors.push(parent);
  }
  return ancestors;
}

/** True for the folder itself too. */
export function isInside(dir: string, file: string, platform: Platform = path): boolean {
  const relative = platform.relative(dir, file);
  return relative !== '..' && !relative.startsWith(`..${platform.sep}`) && !platform.isAbsolute(relative);
}

export function commonFolder([first, ...others]: string[]): string {
  return ancestorsOf(first).find((dir) => others.every((other) => isInside(dir, other))) ?? first;
}

/** A relative path with forward slashes, for URLs, globs and reports. */
export function relativeSlashed(from: string, to: string, platform: Platform = path): string {
  return platform.relative(from, to).replaceAll(platform.sep, '/');
}

/** Splits `a.png?v=1#top` into the path, `?v=1` and `#top`. */
export function splitUrl(url: string): { pathname: string; query: string; fragment: string } {
  const hash = url.indexOf('#');
  const head = hash < 0 ? url : url.slice(0, hash);
  const question = head.indexOf('?');
  const pathname = question < 0 ? head : head.slice(0, question);
  return { pathname, query: head.slice(pathname.length), fragment: url.slice(head.length) };
}

/** A `%` that starts no valid escape is part of the name. */
export function decodePath(pathname: string): string {
  return pathname.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/** The result is safe unquoted in `url()` and inside either kind of quotes. */
export function encodePath(slashedPath: string): string {
  return slashedPath.replace(/[^\w./~@+,=!$-]/gu, (character) =>
    Buffer.from(character).toString('hex').toUpperCase().replace(/../g, '%$&'),
  );
}

/** The paths that a URL may mean: as written, for files with `#`, `?` or `%` in their names, and as a browser reads it. */
export function readingsOf(url: string): string[] {
  const { pathname } = splitUrl(url);
  return [...new Set([url, pathname, decodePath(pathname)])].filter(Boolean);
}

export function isLocalUrl(url: string): boolean {
  return splitUrl(url).pathname !== '' && !isUrl(url) && !/^%23/.test(url);
}

/** As in `new URL('.', import.meta.url)`. */
export function namesFolder(url: string): boolean {
  return /(?:^|\/)\.{0,2}$/.test(url);
}

/** The folder that the addresses under a page's `<base href>` start from. */
export function folderOfBase(base: string): string {
  return splitUrl(base).pathname.replace(/(?<=^|\/)(?!\.\.?$)[^/]*$/, '');
}

/** Template syntax in an address: the server or framework computes it. */
export function isTemplated(value: string): boolean {
  return /\{\{|\{%|<%|<\?|\$\{|%[A-Z_]{3,}%/.test(value);
}
