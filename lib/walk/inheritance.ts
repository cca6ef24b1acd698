import { parentOf } from '../files/tree';
import { languageNamed } from '../languages/table';
import type { Found, Inherited } from '../resolve/types';
import type { Edge } from '../types';
import type { Loaded, Module } from './module';

/** The import map that a module's own imports go through. A page has only its own. */
export function importMapOf(module: Module, { importMap: map, language }: Loaded): Inherited['importMap'] {
  return languageNamed(language).page ? map && { map, page: module.file } : module.inherited?.importMap;
}

/** What a module passes on through one of its edges, for the lookups of the target. */
export function inheritedThrough(
  module: Module,
  record: Loaded,
  { kind, rule }: Edge,
  { amd }: Found,
): Inherited | undefined {
  if (amd) return { amd };
  if (rule?.searches) {
    const dirs = module.inherited?.sheetDirs ?? [];
    const dir = parentOf(module.file);
    return { sheetDirs: dirs.includes(dir) || (rule.searches === 'entry' && dirs.length > 0) ? dirs : [...dirs, dir] };
  }
  // A worker has no import map.
  const importMap = kind === 'worker' ? undefined : importMapOf(module, record);
  return importMap && { importMap };
}
