import { isComputed } from '../bundle/graph/deferred-errors';
import { compareText } from '../collections';
import { isAsset } from '../languages/language';
import { languageOf } from '../languages/table';
import type { Found } from '../resolve/types';
import type { Edge } from '../types';
import type { WalkContext } from './context';

import type { FileRow, Module } from './module';
import { isShim } from './roots';

/** The rounds of a walk. An edge that asks less of a file than another one might has to wait for a later round. */
const AT_ONCE = 0;
/** An entry beside a page that has an import map, which its files might miss. */
const WITHOUT_IMPORT_MAP = 1;
/** A file of the user's that a package or a shim leads to, and that would miss the user's transforms. */
const THROUGH_PACKAGE = 2;
/** A UMD wrapper that no AMD loader has asked for, and whose AMD dependencies would be missed. */
const UMD_AS_COMMONJS = 3;
/** A file that is asked for as text, and whose own edges would be missed. */
const AS_TEXT = 4;

export function moduleOf({ file, linkPath, pkg, leaf }: Found, request: string, parent?: Module): Module {
  const underPackage = parent?.inNodeModules ?? false;
  return {
    file,
    linkPath,
    pkg,
    leaf,
    request,
    parent,
    input: undefined,
    inherited: undefined,
    foreign: underPackage,
    inNodeModules: underPackage,
    computed: false,
    round: AT_ONCE,
    children: undefined,
  };
}

/** One module for each file, made so that what a file is does not depend on which edge came first. */
export class Claims {
  readonly modules = new Map<string, Module>();
  private round = AT_ONCE;
  private readonly waiting = new Set<Module>();
  private readonly wrappers = new Set<string>();
  private hasWaited = false;

  constructor(
    private readonly context: WalkContext,
    private readonly hasOwnTransforms: boolean,
  ) {}

  /** Some module is opened out of its turn. */
  get disturbsOrder(): boolean {
    return this.hasWaited;
  }

  get currentRound(): number {
    return this.round;
  }

  isDue(module: Module): boolean {
    return module.round === this.round;
  }

  ofRoot(target: Found, request: string, input: FileRow, shim: boolean): Module {
    const module = Object.assign(this.place(target, request, undefined, shim), { input });
    this.modules.set(target.file, module);
    return module;
  }

  ofEdge(target: Found, edge: Edge, parent: Module): Module {
    const known = this.modules.get(target.file);
    if (known && !this.waiting.has(known)) return known;
    const module = this.place(target, edge.id, parent, isShim(this.context, edge.id));
    module.computed = parent.computed || isComputed(edge);
    const round = this.roundOf(module, target);
    if (!known) {
      this.modules.set(target.file, module);
      return this.schedule(module, round);
    }
    if (round >= known.round) return known;
    return this.schedule(known.input ? known : Object.assign(known, module, { computed: known.computed }), round);
  }

  /** Lets these pages go first, and gives them in an order that does not depend on that of the entries. */
  afterImportMaps(roots: Module[], pages: Module[]): Module[] {
    for (const root of roots) if (!pages.includes(root)) this.schedule(root, WITHOUT_IMPORT_MAP);
    this.hasWaited = true;
    return pages.toSorted((a, b) => compareText(a.file, b.file));
  }

  /** Puts off a UMD wrapper until no AMD edge can come. Gives the module that then takes its place. */
  postpone(module: Module): Module | undefined {
    if (this.round >= UMD_AS_COMMONJS) return undefined;
    const later = this.schedule({ ...module }, UMD_AS_COMMONJS);
    this.wrappers.add(module.file);
    this.modules.set(module.file, later);
    return later;
  }

  /** Starts the next round that has any modules, and gives them. */
  nextRound(): Module[] {
    while (this.round++ < AS_TEXT) {
      const due = [...this.waiting].filter((module) => this.isDue(module));
      for (const module of due) this.waiting.delete(module);
      if (due.length > 0) return due;
    }
    return [];
  }

  private schedule(module: Module, round: number): Module {
    module.round = Math.max(this.round, round);
    if (module.round === this.round) this.waiting.delete(module);
    else this.waiting.add(module);
    this.hasWaited ||= this.waiting.size > 0;
    return module;
  }

  private place(target: Found, request: string, parent: Module | undefined, shim: boolean): Module {
    const module = moduleOf(target, request, parent);
    module.foreign ||= shim;
    module.inNodeModules ||= !this.context.isTopLevel(target.linkPath ?? target.file);
    return module;
  }

  private roundOf({ file, leaf, foreign, inNodeModules }: Module, { amd }: Found): number {
    if (leaf && !isAsset(languageOf(file))) return AS_TEXT;
    if (!amd && this.wrappers.has(file)) return UMD_AS_COMMONJS;
    return this.hasOwnTransforms && (foreign || inNodeModules) && this.context.isTopLevel(file)
      ? THROUGH_PACKAGE
      : AT_ONCE;
  }
}
