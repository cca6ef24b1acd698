// The way of a script: compile it to plain JavaScript if it is not, apply `define`, serve its loading calls, link its
// imports and exports, and check the result.
import type { Code } from '../detect/reader/code';
import { readCode } from '../detect/reader/read';
import { showsInCode } from '../detect/script/cursor';
import { PLAIN_SCRIPT, type Script } from '../detect/script/dialect';
import { compilesAsCommonJs } from '../detect/script/edges';
import type { Edit } from '../detect/script/edits';
import { checkNesting } from '../detect/script/nesting';
import { checkPlainScript, parse, passesAsCommonJs } from '../detect/script/parse';
import { SourceError, inFile } from '../errors';
import { isModuleByName } from '../languages/javascript';
import { flowRemoveTypes } from '../libraries';
import { isUrl } from '../paths';
import type { Edge, Warning } from '../types';
import { SIGN_OF_USING, compile, quoteEdits } from './compiler';
import type { Compilation } from './compiler-options';
import { definitionEdits, importMetaOf } from './define';
import { compileError } from './failures';
import { BUNDLE_NAMES, ModuleLinker, clashesWithBundle } from './link';
import { bindingsOf, linkageOf, usesOf, type Bindings } from './linkage';
import { bundlerCallEdits, importKeywordEdits, type CallSettings } from './loading-calls';
import { MappedText, identityMap, splitMapComment } from './mapped-text';
import {
  edgeWarnings,
  evalWarnings,
  hiddenNameWarnings,
  importMetaWarnings,
  refuseAttributes,
  refuseTopLevel,
} from './refusals';
import { Additions } from './runtime';
import { edgesLeft, hasExport, interopOf, isCompiledAlready, isStrictBySetting, withKeptImports } from './semantics';
import { EDITIONS, type Linkage, type LoweredScript, type ScriptInput, type ScriptSettings } from './types';

/** An installed script with none of these is taken for CommonJS unasked. */
const SIGN_OF_MORE = /<\/|\/>|@\w|\b(?:await|import|export|accessor)\b/;
const GLOBALS = [...BUNDLE_NAMES, 'eval'];

function succeeds(attempt: () => unknown): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}

class Lowering {
  private readonly warnings: Warning[] = [];
  private readonly esm: boolean;
  private text: MappedText;
  private edges: Edge[];
  private linkage?: Linkage;
  private lastRead?: { source: string; code: Code };
  private names?: Additions;

  constructor(
    private readonly input: ScriptInput,
    private readonly settings: ScriptSettings,
  ) {
    this.esm = input.written.format === 'esm' || isModuleByName(input.file);
    this.edges = input.written.edges;
    // A shebang is only legal at the very start of a bundle.
    this.text = new MappedText(input.source.replace(/^\ufeff?#!/, '//'));
  }

  async run(): Promise<LoweredScript> {
    const { input, settings } = this;
    const { file, source, own } = input;
    inFile(file, source, () => refuseAttributes(input, this.edges));
    const start = this.text.code;
    const isCommonJs = this.isCommonJs();
    const compiled = !isCommonJs && (await this.toPlainJavaScript());
    try {
      this.rewrite(isCommonJs, compiled);
      if (!isCommonJs || this.text.code !== start) await this.check(compiled);
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      // The offset is one in our own text.
      throw compileError(input, new SourceError(error.message, -1));
    }
    const { edges, linkage } = this;
    const isAsWritten = isCommonJs && settings.keepsShebang && this.text.code === start && start.includes('\n');
    return {
      code: isAsWritten ? source : String(this.text),
      edges,
      linkage,
      warnings: [...edgeWarnings(file, source, edges, own), ...this.warnings],
    };
  }

  private isCommonJs(): boolean {
    const { file, source, dialect, own } = this.input;
    const { code } = this.text;
    if (this.esm) return false;
    if (!dialect.plain) return isCompiledAlready({ ...this.input, source: code }) && !this.hasUsing();
    const looksPlain = !dialect.typed && !SIGN_OF_MORE.test(code);
    if ((looksPlain && !own && !this.settings.checksAll) || compilesAsCommonJs(code, BUNDLE_NAMES))
      return !this.hasUsing();
    // No compiler would help, so a fault is one of syntax.
    if (looksPlain) inFile(file, source, () => parse(this.input));
    return false;
  }

  /** Newer versions of Node accept it, and a bundle must not depend on the one that built it. */
  private hasUsing(): boolean {
    return showsInCode(SIGN_OF_USING, this.text.code, PLAIN_SCRIPT) && !this.isPlainJavaScript();
  }

  private isShallow(): boolean {
    return succeeds(() => checkNesting(this.input));
  }

  private isPlainJavaScript(): boolean {
    return succeeds(() => this.read());
  }

  /** A script is read as a module first, so that a top-level `await` is seen. */
  private read(isModule = true): Code {
    const source = this.text.code;
    if (this.lastRead?.source === source) return this.lastRead.code;
    try {
      return (this.lastRead = { source, code: readCode(source, isModule, GLOBALS) }).code;
    } catch (error) {
      if (this.esm || !isModule) throw error;
      return this.read(false);
    }
  }

  private script(): Script {
    return { source: this.text.code, dialect: PLAIN_SCRIPT, maxNesting: this.input.maxNesting };
  }

  private compilation(source: string): Compilation {
    const { file, dialect, maxNesting, compilerOptions } = this.input;
    const { esm, settings } = this;
    return {
      file,
      source,
      dialect,
      maxNesting,
      esm,
      compilerOptions: compilerOptions(),
      sourceMap: settings.sourceMaps,
    };
  }

  /** Tells whether it took a compiler. */
  private async toPlainJavaScript(): Promise<boolean> {
    const { input, settings } = this;
    const { file, dialect, written } = input;
    const { code, map: inputMap } = splitMapComment(this.text.code, settings.sourceMaps);
    if (dialect.flow && !written.parsed) inFile(file, input.source, () => checkNesting(input));
    const source = dialect.flow ? String(flowRemoveTypes()(code, { all: true })) : code;
    this.text = new MappedText(source);
    if (dialect.plain && this.isPlainJavaScript()) {
      if (settings.sourceMaps) this.text = new MappedText(source, inputMap ?? identityMap(file, code));
      return Boolean(dialect.flow);
    }
    if (!written.parsed) inFile(file, input.source, () => checkNesting(input));
    const warn = (warning: Warning): void => void this.warnings.push(warning);
    this.text = await compile({ ...this.compilation(source), inputMap }, written.edges, warn);
    if (!this.esm && isStrictBySetting(input)) this.text.edit([{ start: 0, end: 0, text: '"use strict";' }]);
    return true;
  }

  private rewrite(isCommonJs: boolean, compiled: boolean): void {
    const { input, settings, text } = this;
    const defined = definitionEdits(this.script(), settings.definitions);
    text.edit(defined);
    if (compiled || defined.length > 0) this.edges = edgesLeft(input, this.findEdges(isCommonJs));
    const isImported = ({ id, kind, via }: Edge): boolean =>
      (kind === 'dynamic' || (kind === 'glob' && via === 'import')) && (!isUrl(id) || id.startsWith('node:'));
    const calls: CallSettings = {
      additions: () => (this.names ??= new Additions(text.code)),
      interop: () => interopOf(input),
      matches: settings.matches,
      imported: this.edges.filter((edge) => isImported(edge) && settings.bundles(edge)).map(({ id }) => id),
      mayImportNatively: !settings.edition || EDITIONS.indexOf(settings.edition) >= EDITIONS.indexOf('es2020'),
      meta: importMetaOf(settings.definitions),
    };
    text.edit(bundlerCallEdits(this.script(), calls));
    if (isCommonJs && !this.names && calls.imported.length === 0) return;
    const code = this.read(!isCommonJs);
    refuseTopLevel(input, code, this.esm);
    this.warnings.push(...importMetaWarnings(input, this.script(), code));
    const keywords = importKeywordEdits(code, calls);
    const quotes = compiled ? quoteEdits(text.code, code) : [];
    text.edit([...keywords, ...quotes, ...this.link(code, calls.additions())]);
  }

  /** Most modules load nothing but their imports, and need no second search. */
  private findEdges(isCommonJs: boolean): Edge[] {
    const { code: source } = this.text;
    const code = isCommonJs || source.includes('createRequire') ? undefined : this.read();
    const loadsMore =
      !code ||
      code.importKeywords.length > 0 ||
      code.declared.has('require') ||
      code.references.some(({ name }) => name === 'require');
    if (loadsMore || !this.settings.edgesOf) return this.settings.edgesOf?.(source) ?? [];
    return code.statements.flatMap((statement) =>
      'id' in statement ? { id: statement.id, kind: 'import', offset: -1 } : [],
    );
  }

  private link(code: Code, additions: Additions): Edit[] {
    const { input, esm } = this;
    const { source, dialect, written, own } = input;
    const bindings = withKeptImports(input, bindingsOf(code));
    if (additions.has('load')) this.dropNodeModule(code, bindings);
    const interop = interopOf(input);
    const exportsSomething = hasExport(input, code);
    const isNodes = interop === 'node' && !written.edges.some(({ kind }) => kind === 'require');
    const hidesCommonJs = exportsSomething || (esm && isNodes);
    const linker = new ModuleLinker(code, bindings, additions, {
      interop,
      hidesCommonJs,
      plainImports: this.settings.plainImports,
    });
    if (!esm && !exportsSomething)
      return code.statements.length > 0 || !additions.isEmpty || clashesWithBundle(code) ? linker.asScript() : [];
    const usesCommonJs = code.references.some(
      ({ name }) => (name === 'module' || name === 'exports') && !code.declared.has(name),
    );
    this.linkage = linkageOf(code, bindings, usesCommonJs && !hidesCommonJs);
    if (own) this.linkage.uses = usesOf(code, bindings, source, written.edges, !dialect.typed);
    if (own) this.warnings.push(...evalWarnings(input, code));
    if (hidesCommonJs) this.warnings.push(...hiddenNameWarnings(input, code));
    return linker.asModule(this.linkage);
  }

  /** Node's `module` has no place in a bundle, and `createRequire` no longer needs it. */
  private dropNodeModule({ references }: Code, bindings: Bindings): void {
    const used = [...references.map(({ name }) => bindings.imports.get(name)), ...bindings.exports.values()];
    for (const id of ['module', 'node:module']) {
      if (!bindings.loads.includes(id) || used.some((item) => typeof item === 'object' && item?.from === id)) continue;
      bindings.loads = bindings.loads.filter((other) => other !== id);
      this.edges = this.edges.filter((edge) => edge.id !== id);
    }
  }

  /**
   * oxc is quickest and runs beside the walk. It would pass decorators and bad patterns, but the reader has looked for
   * those. acorn decides where V8 refuses, since the syntax may only be newer than this Node.
   */
  private async check(compiled: boolean): Promise<void> {
    const code = this.lastRead?.code;
    const suitsOxc =
      this.esm && code && !code.hasBadPattern && (compiled || this.input.written.parsed || this.isShallow());
    if (suitsOxc && (await passesAsCommonJs(this.text.code))) return;
    if (!compilesAsCommonJs(this.text.code, BUNDLE_NAMES)) checkPlainScript(this.script());
  }
}

/** A script as a CommonJS module; the same text when it is one already. */
export function lowerScript(input: ScriptInput, settings: ScriptSettings): Promise<LoweredScript> {
  return new Lowering(input, settings).run();
}
