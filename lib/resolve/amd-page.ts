import path from 'node:path';
import { remember } from '../collections';
import { readText } from '../files/read';
import { FileTree, childOf, parentOf } from '../files/tree';
import type { Detection } from '../languages/language';
import { detect } from '../languages/read';
import { knownLanguageOf, languageOf } from '../languages/table';
import { ancestorsOf, isInstalled, isLocalUrl } from '../paths';
import { resolveAmdMain } from './amd';
import { AmdConfig } from './amd-config';
import { Project } from './project';
import { found } from './types';
import { findByUrl } from './url';

function detected(file: string): Detection | undefined {
  try {
    return detect(readText(file), languageOf(file), { amd: true });
  } catch {
    // The walk reports the file, if it is used.
    return undefined;
  }
}

/** A `baseUrl` in a script is relative to the page, which is the nearest folder from which it exists. */
export function pageDirectory(tree: FileTree, scriptDir: string, baseUrl: unknown): string {
  if (typeof baseUrl !== 'string') return scriptDir;
  return ancestorsOf(scriptDir).find((dir) => tree.stat(path.join(dir, baseUrl)) === 'directory') ?? scriptDir;
}

/** The RequireJS configuration that a page ends up with, if it has one. */
function configOfPage(project: Project, page: string): AmdConfig | undefined {
  const dir = path.dirname(page);
  const { edges = [], requireConfigs = [] } = detected(page) ?? {};
  const start = new AmdConfig(dir);
  let config = requireConfigs.reduce((sum, written) => sum.with(written, dir), start);
  for (const edge of edges.filter(({ kind, id }) => kind === 'markup' && isLocalUrl(id))) {
    const origin = { file: page, dir, amd: config.nameOf(page) };
    const script = edge.amdMain ? resolveAmdMain(project, edge, origin) : found(findByUrl(project, edge.id, origin));
    if (typeof script !== 'object' || isInstalled(script.file)) continue;
    config = (detected(script.file)?.requireConfigs ?? []).reduce(
      (sum, written) => sum.with(written, dir),
      script.amd?.config ?? config,
    );
  }
  return config === start ? undefined : config;
}

/** For an AMD module that is walked on its own, finds the configuration of the page that would load it. */
export class PageConfigs {
  private readonly byFolder = new Map<string, AmdConfig[]>();

  constructor(private readonly project: Project) {}

  above(dir: string): AmdConfig[] {
    return remember(this.byFolder, dir, () => {
      const { tree } = this.project;
      const names = tree.namesIn(dir).sort();
      const own = names.flatMap(
        (name) => (knownLanguageOf(name)?.page && configOfPage(this.project, childOf(dir, name))) || [],
      );
      const isTop = names.includes('package.json') || names.includes('.git') || parentOf(dir) === dir;
      return isTop ? own : [...own, ...this.above(parentOf(dir))];
    });
  }
}
