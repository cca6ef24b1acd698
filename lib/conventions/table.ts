import { isRecord } from '../collections';
import { packageNameOf } from '../paths';
import type { Package } from '../types';
import type { Convention } from './convention';
import { FRAMEWORKS } from './frameworks';
import { PLATFORMS } from './platforms';
import { TOOLS } from './tools';

const DEPENDENCY_FIELDS = ['dependencies', 'devDependencies', 'peerDependencies', 'optionalDependencies'];

export function declares(pkg: Package, name: string): boolean {
  return DEPENDENCY_FIELDS.some((field) => isRecord(pkg[field]) && Object.hasOwn(pkg[field], name));
}

/** Whether one of some manifests declares the package that a specifier names. */
export function declaresPackageOf(manifests: readonly Package[], id: string): boolean {
  const name = packageNameOf(id);
  return manifests.some((pkg) => declares(pkg, name));
}

export function dependenciesOf(pkg: Package): string[] {
  return DEPENDENCY_FIELDS.flatMap((field) => (isRecord(pkg[field]) ? Object.keys(pkg[field]) : []));
}

/** `manifests` are a package's own package.json and those above it, where a workspace keeps its tools. */
export function conventionsOf(manifests: readonly Package[]): Convention[] {
  const holds = ({ dependencies }: Convention, among: readonly Package[]): boolean =>
    dependencies?.some((name) => among.some((pkg) => declares(pkg, name))) ?? true;
  return [
    ...FRAMEWORKS.filter((item) => holds(item, manifests.slice(0, 1))),
    ...[...TOOLS, ...PLATFORMS].filter((item) => holds(item, manifests)),
  ];
}
