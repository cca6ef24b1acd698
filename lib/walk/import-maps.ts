import { isDeepStrictEqual } from 'node:util';
import { parentOf } from '../files/tree';
import { throughImportMap } from '../resolve/import-map';
import type { Project } from '../resolve/project';
import type { Inherited } from '../resolve/types';
import type { Warning } from '../types';
import type { Module } from './module';

type PageMap = NonNullable<Inherited['importMap']>;

/** A file has one row, so where the import maps of two pages disagree about it, one of them is not followed. */
export class ImportMapCheck {
  private readonly pages = new Map<Module, PageMap>();
  private readonly specifiers = new Map<Module, string[]>();

  constructor(private readonly project: Project) {}

  add(module: Module, importMap: PageMap, ids: string[]): void {
    if (importMap.page === module.file) this.pages.set(module, importMap);
    else this.specifiers.set(module, ids);
  }

  warnings(): Warning[] {
    return [...this.pages].flatMap(([page, importMap]) => {
      const reached = new Set(page.children);
      for (const { children = [] } of reached)
        for (const child of children) if (!this.pages.has(child)) reached.add(child);
      return [...reached].flatMap((module) => this.conflictIn(module, importMap) ?? []);
    });
  }

  private conflictIn(module: Module, other: PageMap): Warning | undefined {
    const { file, inherited: { importMap: used } = {} } = module;
    if (!used || used.page === other.page) return undefined;
    const answerTo = (id: string, importMap: PageMap): unknown =>
      throughImportMap(this.project, id, { file, dir: parentOf(file), importMap });
    const id = this.specifiers
      .get(module)
      ?.find((name) => !isDeepStrictEqual(answerTo(name, used), answerTo(name, other)));
    const message = `${file} imports '${id}', which the import maps of ${used.page} and ${other.page} send to different files; only the first is followed, so walk the other page by itself`;
    return id === undefined ? undefined : { code: 'IMPORT_MAPS_DIFFER', file, message };
  }
}
