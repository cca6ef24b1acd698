import path from 'node:path';
import { listOf, remember } from '../collections';
import { readText } from '../files/read';
import { FileTree, childOf, parentOf } from '../files/tree';
import type { Detection } from '../languages/language';
import { Source } from '../languages/source';
import { knownLanguageOf, languageOf } from '../languages/table';
import { ancestorsOf, isInstalled, isLocalUrl } from '../paths';
import { resolveAmd, resolveAmdMain } from './amd';
import { AmdConfig } from './amd-config';
import { Project } from './project';
import { found } from './types';
import { findByUrl } from './url';

function detected(file: string, loadedByAmd = false): Detection | undefined {
  try {
    const source = new Source(readText(file), languageOf(file));
    const mayTell = source.language.page || source.script?.mayUse(loadedByAmd ? 'amd' : 'amdLoader');
    return mayTell ? source.detect({ amd: true, loadedByAmd }) : undefined;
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

/** The configuration once a script has run, with the scripts that its own `deps` load. */
export function configAfter(tree: FileTree, file: string, before: AmdConfig, seen = new Set<string>()): AmdConfig {
  if (seen.size === seen.add(file).size) return before;
  const dir = path.dirname(file);
  let config = before;
  for (const written of detected(file)?.requireConfigs ?? []) {
    config = config.with(written, pageDirectory(tree, dir, written.baseUrl));
    for (const id of listOf(written.deps)) {
      const loaded = resolveAmd(tree, String(id), config.nameOf(file), { file, dir });
      if (typeof loaded === 'object') config = configAfter(tree, loaded.file, config, seen);
    }
  }
  return config;
}

/** The modules that a script defines by name are there for every later `require`, as those of a bundle are. */
export function withDefinitionsOf(file: string, config: AmdConfig): AmdConfig {
  return withNamesIn(file, detected(file, true)?.amdNames ?? [], config);
}

export function withNamesIn(file: string, names: string[], config: AmdConfig): AmdConfig {
  return names.length > 0
    ? config.with({ bundles: { [file.replace(/\.js$/i, '')]: names } }, path.dirname(file))
    : config;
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
    config = configAfter(project.tree, script.file, script.amd?.config ?? config);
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
