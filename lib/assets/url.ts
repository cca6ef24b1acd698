import { statSync } from 'node:fs';
import path from 'node:path';
import { badOption } from '../errors';
import { borrowBytes } from '../files/read';
import { contentHash } from '../digest';
import { encodePath, relativeSlashed, splitUrl, type Platform } from '../paths';

type Busted = string | number | false | null | undefined | { pathname?: string | false; query?: string | false };

export interface UrlOptions {
  /** The project's root folder. Default: the working folder. */
  basePath?: string;
  /** The address of `basePath` on the server. Default: `'/'`. */
  baseUrl?: string;
  /** Makes addresses relative to this folder. */
  relativeTo?: string | false;
  /** `true` for the modification time, `'content'` for a hash of the bytes, or a function. */
  cachebuster?: boolean | 'content' | ((resolvedPath: string, pathname: string) => Busted);
  maxFileSize?: number;
}

/** `relative` has forward slashes and is not encoded yet. */
export function joinUrl(baseUrl: string, relative: string): string {
  const origin = /^(?:[a-z][a-z\d+.-]*:)?\/\/[^/]*/i.exec(baseUrl)?.[0] ?? '';
  return origin + path.posix.join(origin ? '/' : '', baseUrl.slice(origin.length), encodePath(relative));
}

export function pathnameOf(
  file: string,
  { basePath = '.', baseUrl = '/', relativeTo }: UrlOptions,
  platform: Platform = path,
): string {
  const relative = relativeSlashed(platform.resolve(basePath, relativeTo || '.'), file, platform);
  return relativeTo ? encodePath(relative) : joinUrl(baseUrl, relative);
}

function bust(file: string, pathname: string, { cachebuster, maxFileSize }: UrlOptions): Busted {
  if (!cachebuster) return undefined;
  if (cachebuster === true) return statSync(file).mtime.getTime().toString(16);
  if (cachebuster === 'content') return contentHash(borrowBytes(file, maxFileSize));
  if (typeof cachebuster !== 'function')
    throw badOption('cachebuster', "a boolean, 'content' or a function", cachebuster);
  return cachebuster(file, pathname);
}

/** The address of a file, keeping the query and fragment of the reference that named it. */
export function urlOf(file: string, options: UrlOptions, suffix = ''): string {
  const { query, fragment } = splitUrl(suffix);
  const pathname = pathnameOf(file, options);
  const busted = bust(file, pathname, options) || {};
  const changes = typeof busted === 'object' ? busted : { query: String(busted) };
  const added = changes.query ? `${query.length > 1 ? '&' : query ? '' : '?'}${changes.query}` : '';
  return (changes.pathname || pathname) + query + added + fragment;
}

/** The query and fragment of the URL that named a file. It has none if the file's own name holds those signs. */
export function suffixOf(url: string, file: string): { query: string; fragment: string } {
  return splitUrl(file.endsWith(path.basename(url)) ? '' : url);
}

/** Matches an address, and all under it. */
export function addressPattern(address: string): RegExp {
  const parts = address.replace(/\/$/, '').split(/\*+/);
  return new RegExp(`^${parts.map((part) => part.replace(/\W/g, '\\$&')).join('.*')}(?:[/?#]|$)`, 's');
}
