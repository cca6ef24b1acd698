import { compileFunction } from 'node:vm';
import type { AnyNode, CallExpression } from 'acorn';
import { applySettled, settleEdits, type Edit } from '../../edits';
import { detective } from '../../libraries';
import { DEFAULT_LIMITS } from '../../limits';
import { compiledMap, editedMap, encodedMap, mapComment, type PendingMap } from '../../source-map';
import type { Code } from '../reader/code';
import { readCode } from '../reader/read';
import { CodeCursor } from './cursor';
import { COMMONJS_NAMES, PLAIN_SCRIPT, type Dialect, type ScriptText } from './dialect';
import { holdsWithoutComments, signOf, type Feature } from './features';
import { checkNesting } from './nesting';
import { checkPlainScript, parse, passesAsModule, passesInBackground, passesWithoutTree, type Tree } from './parse';
import { referencePaths, scanScript, type ScriptEdges } from './scan';
import { edgeAt, inSourceOrder, treeEdges } from './tree-edges';

const WATCHED_GLOBALS = [...COMMONJS_NAMES, 'eval', 'process'];

/** Handing a shorter text to the thread pool takes longer than checking it. */
const WORTH_A_THREAD = 4000;

/** A value, or what was thrown in its place. */
type Learned<T> = { value: T } | { thrown: unknown };

function learn<T>(find: () => T): Learned<T> {
  try {
    return { value: find() };
  } catch (thrown) {
    return { thrown };
  }
}

function valueOf<T>(learned: Learned<T>): T {
  if ('thrown' in learned) throw learned.thrown;
  return learned.value;
}

interface Scan {
  /** Missing where the scanner is unsure. */
  found?: ScriptEdges;
  withNames: boolean;
  cursor: CodeCursor;
}

interface Facts {
  scan?: Scan;
  signs?: Map<RegExp, boolean>;
  tree?: Learned<Tree>;
  code?: Learned<Code>;
  nesting?: Learned<void>;
  passesV8?: boolean;
  passesOxc?: boolean;
}

/** One version of a script. It learns each of its facts when first asked, and only once. */
export class Script implements ScriptText {
  private facts: Facts = {};

  constructor(
    readonly source: string,
    readonly dialect: Dialect = PLAIN_SCRIPT,
    readonly maxNesting: number = DEFAULT_LIMITS.maxNesting,
    readonly map?: PendingMap,
  ) {}

  /** Its literal edges, from the scanner. Where that is unsure, detective or a tree decides. */
  edges(withNames = false): ScriptEdges {
    const scanned = this.scan(withNames);
    const found = (scanned.found ??= this.askDetective() ?? treeEdges(this.tree(), scanned.withNames));
    const references = referencePaths(this.source);
    return references.length > 0 ? { edges: [...references, ...found.edges], esm: found.esm } : found;
  }

  /** False only if it surely uses none of them. */
  mayUse(...features: Feature[]): boolean {
    return this.shows(signOf(features));
  }

  /** Whether a sign, a pattern with the `g` flag, may start in code, and not only in comments and strings. */
  shows(sign: RegExp): boolean {
    const signs = (this.facts.signs ??= new Map());
    let shown: boolean | undefined = signs.get(sign);
    if (shown !== undefined) return shown;
    sign.lastIndex = 0;
    for (let match; !shown && (match = sign.exec(this.source)); sign.lastIndex = match.index + 1)
      shown = this.cursorAfterScan().mayBeCode(match.index) && holdsWithoutComments(sign, this.source, match.index);
    signs.set(sign, Boolean(shown));
    return Boolean(shown);
  }

  /** The scanner's best guess at whether a place lies outside comments and literals. */
  startsToken(index: number): boolean {
    return this.cursorAfterScan().isLikelyCode(index);
  }

  get hasTree(): boolean {
    return this.facts.tree !== undefined && 'value' in this.facts.tree;
  }

  tree(): Tree {
    this.checkNesting();
    return valueOf((this.facts.tree ??= learn(() => parse(this, this.facts.scan?.found?.esm))));
  }

  /** The match that starts first. */
  firstNode(matches: (node: AnyNode, ancestors: AnyNode[]) => boolean): AnyNode | undefined {
    let first: AnyNode | undefined;
    this.tree().walk((node, ancestors) => {
      if (ancestors.length > 1 && node.start <= (first?.start ?? Infinity) && matches(node, ancestors)) first = node;
    });
    return first;
  }

  /** The positions that linking needs. Throws unless it is plain JavaScript. The first caller says how it is read. */
  code(goal: 'module' | 'script' | 'either'): Code {
    const readAs = (isModule: boolean): Learned<Code> => learn(() => readCode(this.source, isModule, WATCHED_GLOBALS));
    if (!this.facts.code) {
      // As a module first, so that a top-level `await` is seen.
      this.facts.code = readAs(goal !== 'script');
      if (goal === 'either' && 'thrown' in this.facts.code) this.facts.code = readAs(false);
    }
    return valueOf(this.facts.code);
  }

  /** Call before a native parser or compiler gets the text. */
  checkNesting(): void {
    const isShallow = this.facts.code && 'value' in this.facts.code && this.facts.code.value.deepest <= this.maxNesting;
    if (!isShallow) valueOf((this.facts.nesting ??= learn(() => checkNesting(this))));
  }

  /** Asks V8 whether it is a valid body for a bundle's function. The code is compiled and never run. */
  isCommonJs(): boolean {
    return (this.facts.passesV8 ??= compilesAsFunction(this.source, COMMONJS_NAMES));
  }

  /** Throws what `tree` would throw, but builds no tree of a valid source. */
  checkSyntax(): void {
    if (this.hasTree || this.facts.passesOxc) return;
    this.checkNesting();
    if (!(this.facts.passesOxc = passesWithoutTree(this))) this.tree();
  }

  /** Asks the thread pool, so that `checkSyntax` has nothing left to do for a valid source. */
  checkSyntaxAhead(): Promise<unknown> | undefined {
    if (this.hasTree || this.facts.passesOxc) return undefined;
    this.checkNesting();
    return passesInBackground(this).then((passes) => (this.facts.passesOxc = passes));
  }

  /** Throws unless it is a valid ES module in plain JavaScript. Call `code` first. */
  async checkModule(): Promise<void> {
    if (this.hasTree && this.tree().program.sourceType === 'module' && !this.code('module').hasBadPattern) return;
    this.checkNesting();
    // oxc passes a bad pattern. acorn decides, since the syntax may only be newer than this Node.
    const passes = this.source.length < WORTH_A_THREAD ? passesAsModule(this) : await passesInBackground(this);
    if (!passes || this.code('module').hasBadPattern) checkPlainScript(this, true);
  }

  /** The specifiers of its statements, if `code` has shown that it loads nothing else. */
  onlyImports(): string[] | undefined {
    if (!this.facts.code || 'thrown' in this.facts.code) return undefined;
    const { statements, importKeywords, declared, references } = this.facts.code.value;
    const loadsMore =
      importKeywords.length > 0 || declared.has('require') || references.some(({ name }) => name === 'require');
    return loadsMore ? undefined : statements.flatMap((statement) => ('id' in statement ? statement.id : []));
  }

  /** The same tokens at the same offsets, with other comments around them. What is known of one holds for both. */
  withSameTokens(source: string, map: PendingMap | undefined): Script {
    return Object.assign(new Script(source, this.dialect, this.maxNesting, map), { facts: this.facts });
  }

  hasSameTokensAs(other: Script): boolean {
    return this.facts === other.facts;
  }

  /** The next version; itself if there are no edits. */
  edited(edits: readonly Edit[]): Script {
    if (edits.length === 0) return this;
    const { source, dialect, maxNesting, map } = this;
    const settled = settleEdits(source, edits);
    const text = applySettled(source, settled);
    return new Script(text, dialect, maxNesting, map && editedMap(map, source, settled, text));
  }

  /** The plain JavaScript that a compiler made of it. */
  compiled(code: string, map: Parameters<typeof compiledMap>[1] | null | undefined): Script {
    return new Script(code, PLAIN_SCRIPT, this.maxNesting, this.map && map ? compiledMap(this.map, map) : undefined);
  }

  /** The text, with its source map inline. */
  toString(): string {
    const { source, map } = this;
    return map ? source + mapComment(encodedMap(map, source)) : source;
  }

  private scan(withNames: boolean): Scan {
    if (this.facts.scan && (this.facts.scan.withNames || !withNames)) return this.facts.scan;
    const cursor = new CodeCursor(this.source, this.dialect);
    return (this.facts.scan = { found: scanScript(this.source, this.dialect, withNames, cursor), withNames, cursor });
  }

  /** Signs share the scanner's way through the text. The scanner goes first, since it cannot go back. */
  private cursorAfterScan(): CodeCursor {
    return (this.facts.scan ?? this.scan(true)).cursor;
  }

  /** detective decides for the sources it can judge in full: those it can parse, with only `require` in them. */
  private askDetective(): ScriptEdges | undefined {
    if (this.hasTree || this.dialect.typed || /\b(?:import|export|resolve)\b/.test(this.source)) return undefined;
    this.checkNesting();
    try {
      const calls = detective().find(this.source, { nodes: true }).nodes as CallExpression[];
      return { edges: inSourceOrder(calls.flatMap((call) => edgeAt(call.arguments[0], 'require') ?? [])), esm: false };
    } catch {
      return undefined;
    }
  }
}

export function compilesAsFunction(source: string, parameters: string[] = []): boolean {
  const body = source.replace(/^\ufeff?#!/, '//');
  try {
    // An inner function is checked, but gets no tree or bytecode, which take time and 25 times the size of the source.
    compileFunction(`[function (${parameters.join()}) {${body}\n}]`);
    return true;
  } catch {
    return false;
  }
}
