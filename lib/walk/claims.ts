import { isAsset } from '../languages/language';
import { languageOf } from '../languages/table';
import type { Found } from '../resolve/types';
import type { Edge } from '../types';
import type { WalkContext } from './context';
import { isComputed } from './excuses';
import type { FileRow, Module } from './module';
import { isShim } from './roots';

/** The rounds of a walk. An edge that asks less of a file than another one might has to wait for a later round. */
const AT_ONCE = 0;
/** A file of the user's that a package or a shim leads to, and that would miss the user's transforms. */
const THROUGH_PACKAGE = 1;
/** A file that is asked for as text, and whose own edges would be missed. */
const AS_TEXT = 2;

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
  private readonly waiting: Module[] = [];

  constructor(
    private readonly context: WalkContext,
    private readonly hasOwnTransforms: boolean,
  ) {}

  /** Some module is opened out of its turn. */
  get disturbsOrder(): boolean {
    return this.waiting.length > 0;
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
    if (known && known.round <= this.round) return known;
    const module = this.place(target, edge.id, parent, isShim(this.context, edge.id));
    module.computed = parent.computed || isComputed(edge);
    module.round = Math.max(this.round, this.roundOf(module));
    if (known) return module.round < known.round ? Object.assign(known, module, { computed: known.computed }) : known;
    if (module.round > this.round) this.waiting.push(module);
    this.modules.set(target.file, module);
    return module;
  }

  /** Starts the next round that has any modules, and gives them. */
  nextRound(): Module[] {
    while (this.round++ < AS_TEXT) {
      const due = this.waiting.filter((module) => this.isDue(module));
      if (due.length > 0) return due;
    }
    return [];
  }

  private place(target: Found, request: string, parent: Module | undefined, shim: boolean): Module {
    const module = moduleOf(target, request, parent);
    module.foreign ||= shim;
    module.inNodeModules ||= !this.context.isTopLevel(target.linkPath ?? target.file);
    return module;
  }

  private roundOf({ file, leaf, foreign, inNodeModules }: Module): number {
    if (leaf && !isAsset(languageOf(file))) return AS_TEXT;
    return this.hasOwnTransforms && (foreign || inNodeModules) && this.context.isTopLevel(file)
      ? THROUGH_PACKAGE
      : AT_ONCE;
  }
}
