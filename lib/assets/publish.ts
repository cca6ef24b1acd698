import { contentHash } from '../digest';
import { existsSync } from 'node:fs';
import path from 'node:path';
import { isRecord, setOwn } from '../collections';
import { failure } from '../errors';
import { borrowBytes, readText } from '../files/read';
import { encodePath, relativeSlashed, type Platform } from '../paths';
import type { AssetCollector, AssetRow } from './collector';
import { dataUri } from './image';
import { joinStylesheets } from './join-css';
import { OutputFolder } from './output';
import { joinUrl, suffixOf } from './url';

export const MANIFEST = 'manifest.json';
const MANIFEST_VERSION = 1;

export interface PublishOptions {
  out?: string;
  hash?: boolean;
  /** Assets of at most this many bytes become data URIs. */
  inline?: number;
  /** The name of the joined stylesheet. */
  css?: string;
  baseUrl?: string;
}

export interface Placed {
  row: AssetRow;
  /** The path from the base folder. */
  source: string;
  /** The path in the output folder; missing for a data URI. */
  output?: string;
}

/** A file's path below the base folder, with `_` for each step or drive outside it. */
export function outputName(basedir: string, file: string, hash = '', platform: Platform = path): string {
  const segments = relativeSlashed(basedir, file, platform).split('/');
  const { dir, name, ext } = path.posix.parse(
    segments
      .map((segment) => (segment === '..' || segment === '' ? '_' : segment.replace(/^([a-z]):$/i, '_$1')))
      .join('/'),
  );
  return path.posix.join(dir, hash ? `${name}.${hash}${ext}` : name + ext);
}

function place(
  row: AssetRow,
  basedir: string,
  collector: AssetCollector,
  { out, hash, inline = -1, baseUrl = '/' }: PublishOptions,
): Placed {
  const { maxFileSize } = collector.limits;
  const source = relativeSlashed(basedir, row.file);
  if (row.bytes <= inline)
    return { source, row: { ...row, url: dataUri(row.file, borrowBytes(row.file, maxFileSize)) } };
  if (out === undefined) return { source, row };
  const output = outputName(basedir, row.file, hash ? contentHash(borrowBytes(row.file, maxFileSize)) : '');
  return { source, output, row: { ...row, url: joinUrl(baseUrl, output) } };
}

function stylesheet(placed: Placed[], collector: AssetCollector, name: string, { baseUrl }: PublishOptions): string {
  const byFile = new Map(placed.map((item) => [item.row.file, item]));
  return joinStylesheets(collector, collector.stylesheets, (url, sheet) => {
    const asset = byFile.get(collector.assetIn(sheet, url) ?? '');
    if (!asset) return undefined;
    const { query, fragment } = suffixOf(url, asset.row.file);
    if (asset.output === undefined) return asset.row.url + fragment;
    // A relative address works wherever the folder is served from.
    const relative = encodePath(path.posix.relative(path.posix.dirname(`/${name}`), `/${asset.output}`));
    return (baseUrl === undefined ? relative : asset.row.url) + query + fragment;
  }).css;
}

/** The addresses that a page has to link for an entry, in order. */
export interface EntryLinks {
  scripts: string[];
  styles: string[];
}

export function manifestOf(placed: Placed[], css: string | undefined, entries?: Record<string, EntryLinks>): string {
  const assets: Record<string, object> = {};
  for (const {
    source,
    output,
    row: { url, mime, bytes, width, height },
  } of placed)
    setOwn(assets, source, { output, url, mime, bytes, width, height });
  return `${JSON.stringify({ version: MANIFEST_VERSION, css, assets, entries }, null, 2)}\n`;
}

/** A web app manifest has the same name, and must not be lost. */
export function refuseForeignManifest(file: string): void {
  if (!existsSync(file)) return;
  let existing: unknown;
  try {
    existing = JSON.parse(readText(file));
  } catch {
    return;
  }
  if (isRecord(existing) && ['name', 'short_name', 'icons', 'start_url'].some((field) => field in existing)) {
    throw failure('UNSAFE_OUTPUT', `${file} is an app's manifest, not an asset manifest`, {
      file,
      cure: 'Choose another output folder, or rename that file.',
    });
  }
}

/** Gives the rows with their final addresses. With `out` it writes the copies, then the stylesheet, then the manifest. */
export function publish(rows: AssetRow[], collector: AssetCollector, options: PublishOptions): AssetRow[] {
  const basedir = collector.resolver.realFile(collector.resolver.project.basedir);
  const placed = rows.map((row) => place(row, basedir, collector, options));
  if (options.out !== undefined) {
    const folder = new OutputFolder(options.out, [...collector.sources, ...rows.map(({ file }) => file)]);
    const manifest = folder.claim(MANIFEST, 'the manifest');
    refuseForeignManifest(manifest);
    const cssName = options.css?.replaceAll(path.sep, '/');
    const css =
      cssName === undefined
        ? undefined
        : {
            target: folder.claim(cssName, 'the joined stylesheet'),
            text: stylesheet(placed, collector, cssName, options),
          };
    const copies = placed.flatMap(({ row, output }) =>
      output === undefined ? [] : { source: row.file, target: folder.claim(output, row.file) },
    );
    for (const { source, target } of copies) folder.copy(source, target);
    if (css) folder.write([[css.target, css.text]]);
    folder.write([[manifest, manifestOf(placed, cssName)]]);
  }
  return placed.map(({ row }) => row);
}
