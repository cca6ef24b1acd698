import path from 'node:path';
import { OutputFolder, isUpToDate } from '../assets/output';
import { firstOf } from '../collections';
import { FileTree } from '../files/tree';
import { ancestorsOf, decodePath, isInside, isLocalUrl, readingsOf, splitUrl } from '../paths';

export interface Asset {
  assetUrl: string;
  assetFile: string | null;
  /** The same as `assetFile`. */
  readonly fileName?: string | null;
}

/** `from` is the folder to start in, or a file in it. Default: the working folder. */
export type ResolveAsset = (assetUrl: string, from?: string | null) => Promise<Asset>;

export interface CopyOptions {
  /** With one parameter it gets the asset, and with two its address and file. */
  filter?: ((asset: Asset) => unknown) | ((assetUrl: string, assetFile: string) => unknown);
  /** Skip a file whose copy is at least as new. Default: `true`. */
  newerOnly?: boolean;
}

function assetOf(assetUrl: string, assetFile: string | null): Asset {
  const toString = (): string => `#${assetFile ?? ''}@${assetUrl}`;
  return Object.defineProperties(
    { assetUrl, assetFile },
    { fileName: { value: assetFile }, toString: { value: toString } },
  );
}

/** Goes up from a folder to the working folder, trying ever shorter tails of the URL in each. */
export function searchAsset(assetUrl: string, dir: string, tree: FileTree): Asset {
  const cwd = process.cwd();
  const ancestors = ancestorsOf(dir);
  const dirs = ancestors.slice(0, ancestors.findIndex((above) => isInside(above, cwd)) + 1 || undefined);
  const assetFile = firstOf(isLocalUrl(assetUrl) ? readingsOf(assetUrl) : [], (reading) => {
    const segments = reading.split('/').filter(Boolean);
    const tails = segments.map((_segment, index) => segments.slice(index).join('/'));
    return firstOf(dirs, (above) =>
      tails.map((tail) => path.join(above, tail)).find((file) => tree.stat(file) === 'file'),
    );
  });
  return assetOf(assetUrl, assetFile ?? null);
}

export async function resolveAsset(assetUrl: string, from?: string | null): Promise<Asset> {
  if (!assetUrl) return assetOf(assetUrl, null);
  const tree = new FileTree();
  const start = path.resolve(from || '.');
  return searchAsset(
    assetUrl.replaceAll('\\', '/'),
    tree.stat(start) === 'directory' ? start : path.dirname(start),
    tree,
  );
}

/** As in a browser, `..` cannot climb above the root. */
function nameBelowRoot({ assetUrl, assetFile }: Asset): string {
  const literal = assetFile?.endsWith(path.posix.basename(assetUrl));
  const pathname = literal ? assetUrl : decodePath(splitUrl(assetUrl).pathname);
  return path.posix.normalize(`/${pathname.replaceAll('\\', '/')}`).slice(1);
}

/** Copies each asset that was found to `outDir/assetUrl`, and gives the files that it wrote. */
export async function copyAssets(
  assets: Asset[] | Record<string, Asset[]> | undefined,
  outDir: string,
  options: CopyOptions = {},
): Promise<string[]> {
  const { filter, newerOnly = true } = options;
  const found = Object.values<Asset | Asset[]>(assets ?? [])
    .flat()
    .filter((asset) => asset.assetFile);
  const sourceOf = (asset: Asset): string => path.resolve(asset.assetFile ?? '');
  const folder = new OutputFolder(outDir, found.map(sourceOf));
  const passes = (asset: Asset): unknown =>
    !filter || Reflect.apply(filter, undefined, filter.length > 1 ? [asset.assetUrl, asset.assetFile] : [asset]);
  const copies = new Map<string, string>();
  for (const asset of found)
    if (passes(asset)) copies.set(folder.claim(nameBelowRoot(asset), sourceOf(asset)), sourceOf(asset));
  const due = [...copies].filter(([target, source]) => !newerOnly || !isUpToDate(source, target));
  for (const [target, source] of due) folder.copy(source, target);
  return due.map(([target]) => target);
}
