// What a package.json's `sideEffects` says of a file.
import { remember } from '../../collections';
import type { Packages } from '../../files/packages';
import { parentOf } from '../../files/tree';
import { isStyle } from '../../languages/language';
import { knownLanguageOf } from '../../languages/table';
import { picomatch } from '../../libraries';
import { installedPackageOf, relativeSlashed } from '../../paths';
import type { Package } from '../../types';

interface Declaration {
  /** No script of the package has any. */
  isWholePackage: boolean;
  isListed(file: string): boolean;
}

function declarationIn({ sideEffects, __dirname }: Package): Declaration | undefined {
  if (sideEffects === false) return { isWholePackage: true, isListed: () => false };
  if (!Array.isArray(sideEffects)) return undefined;
  // As in webpack, a pattern without a slash matches in every folder.
  const patterns = sideEffects
    .map(String)
    .map((text) => (text.includes('/') ? text.replace(/^\.?\//, '') : `**/${text}`));
  const isMatch =
    patterns.length > 0
      ? picomatch()(
          patterns.map((text) => text || '.'),
          { dot: true },
        )
      : () => false;
  return {
    isWholePackage: patterns.every((pattern) => isStyle(knownLanguageOf(pattern))),
    isListed: (file) => isMatch(relativeSlashed(__dirname, file)),
  };
}

export class SideEffects {
  private readonly byFolder = new Map<string, Declaration | undefined>();
  private readonly byPackage = new Map<Package, Declaration | undefined>();

  constructor(private readonly packages: Packages) {}

  /** Its package says that loading it does nothing but define its exports. */
  isPure(file: string): boolean {
    return this.declarationFor(file)?.isListed(file) === false;
  }

  /** Nor does anything that it loads from its package, so it need not even be read. */
  isInPurePackage(file: string): boolean {
    return this.isPure(file) && Boolean(this.declarationFor(file)?.isWholePackage);
  }

  /** A package.json deep in an installed package often only sets `type`. */
  private declarationFor(file: string): Declaration | undefined {
    return remember(this.byFolder, parentOf(file), (dir) => {
      const nearest = this.packages.around(dir);
      const root =
        nearest?.sideEffects === undefined && nearest?.name === undefined ? installedPackageOf(file)?.dir : undefined;
      const pkg = root ? this.packages.at(root) : nearest;
      return pkg && remember(this.byPackage, pkg, declarationIn);
    });
  }
}
