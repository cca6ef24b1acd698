import path from 'node:path';
import { OutputFolder, isUpToDate } from '../assets/output';
import { firstOf } from '../collections';
import { FileTree } from '../files/tree';
import { ancestorsOf, decodePath, isInside, isLocalUrl, readingsOf, splitUrl } from '../paths';

export interface Asset {
  assetUrl: string;
  assetFile: string | null;
}

export interface CopyOptions {
  filter?: (asset: Asset) => unknown;
  /** Skip a file whose copy is at least as new. Default: `true`. */
  newerOnly?: boolean;
}

/** Goes up from the source's folder to the working folder, trying ever shorter tails of the URL in each. */
export function searchAsset(assetUrl: string, sourceFile: string, tree: FileTree = new FileTree()): Asset {
  const cwd = process.cwd();
  const ancestors = ancestorsOf(path.dirname(path.resolve(sourceFile)));
  const dirs = ancestors.slice(0, ancestors.findIndex((dir) => isInside(dir, cwd)) + 1 || undefined);
  const assetFile = firstOf(isLocalUrl(assetUrl) ? readingsOf(assetUrl) : [], (reading) => {
    const segments = reading.split('/').filter(Boolean);
    const tails = segments.map((_segment, index) => segments.slice(index).join('/'));
    return firstOf(dirs, (dir) => tails.map((tail) => path.join(dir, tail)).find((file) => tree.stat(file) === 'file'));
  });
  return { assetUrl, assetFile: assetFile ?? null };
}

export async function resolveAsset(assetUrl: string, sourceFile: string): Promise<Asset> {
  return searchAsset(assetUrl, sourceFile);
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
  const copies = new Map<string, string>();
  for (const asset of found)
    if (!filter || filter(asset)) copies.set(folder.claim(nameBelowRoot(asset), sourceOf(asset)), sourceOf(asset));
  const due = [...copies].filter(([target, source]) => !newerOnly || !isUpToDate(source, target));
  for (const [target, source] of due) folder.copy(source, target);
  return due.map(([target]) => target);
}
