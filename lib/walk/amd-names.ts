import path from 'node:path';
import { writtenSourceOf } from '../describe/record';
import { languageNamed } from '../languages/table';
import { givenAmdOptions } from '../resolve/amd';
import { AmdConfig, type AmdModuleName } from '../resolve/amd-config';
import { configAfter, pageDirectory, withDefinitionsOf, withNamesIn } from '../resolve/amd-page';
import { Project } from '../resolve/project';
import type { Found } from '../resolve/types';
import type { Edge } from '../types';
import type { Loaded, Module } from './module';

/** Keeps track of each module's AMD name, and of the RequireJS configuration that holds for it. */
export class AmdNames {
  private given?: ReturnType<typeof givenAmdOptions>;

  constructor(
    private readonly project: Project,
    private readonly maxNesting: number,
  ) {}

  /** An entry starts from its own folder, then its own `require.config`, then the caller's. */
  nameOf(module: Module, record: Loaded): AmdModuleName {
    const { requireConfigs = [], amdNames = [] } = record;
    const named = module.inherited?.amd;
    const isMain = amdNames.length > 0 && (!module.parent || this.callsLoader(record));
    if (named && requireConfigs.length === 0 && !isMain) return (module.amd = named);
    const { options, basedir, tree } = this.project;
    const dir = path.dirname(module.file);
    const inherited = named ?? module.parent?.amd;
    const given = (this.given ??= givenAmdOptions(options.requireConfig, basedir));
    let config = inherited?.config ?? new AmdConfig(typeof options.requireConfig === 'string' ? given.dir : dir);
    for (const own of requireConfigs) config = config.with(own, pageDirectory(tree, dir, own.baseUrl));
    if (!inherited || requireConfigs.length > 0) config = this.withGiven(config);
    // What the main script defines by name is there before anything that it requires.
    if (isMain) config = withNamesIn(module.file, amdNames, config);
    return (module.amd = named ? { name: named.name, config } : config.nameOf(module.file));
  }

  /** A script that a page or a `require` call loads may configure the loads after it. */
  after(module: Module, record: Loaded, { kind, offset }: Edge, target: Found | undefined): AmdModuleName | undefined {
    const { amd } = module;
    if (!amd || !target || target.leaf || (kind !== 'amd' && kind !== 'markup')) return amd;
    const loadsLater = languageNamed(record.language).page || this.callsLoader(record);
    let config = loadsLater ? configAfter(this.project.tree, target.file, amd.config) : amd.config;
    // A page's scripts and a shim's dependencies have run before the next one loads.
    if (kind === 'markup' || offset < 0) config = withDefinitionsOf(target.file, config);
    return config === amd.config ? amd : (module.amd = { name: amd.name, config: this.withGiven(config) });
  }

  private callsLoader(record: Loaded): boolean {
    return Boolean(writtenSourceOf(record, this.maxNesting).script?.mayUse('amdLoader'));
  }

  private withGiven(config: AmdConfig): AmdConfig {
    return (this.given?.layers ?? []).reduce((sum, { options, dir }) => sum.with(options, dir), config);
  }
}
