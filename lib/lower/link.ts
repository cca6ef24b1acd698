// Turns `import` and `export` into CommonJS, with the meaning of an ES module as far as `require` can carry it.
import { remember } from '../collections';
import type { Code, ModuleStatement, Reference } from '../detect/reader/code';
import type { Edit } from '../detect/script/edits';
import type { Bindings, Imported } from './linkage';
import { EARLY, EXPORT, INTEROP, MARK_EXPORTS, NAME_DEFAULT, RUN, STARS, type Additions } from './runtime';
import type { Interop, Linkage } from './types';

export interface LinkSettings {
  interop: Interop;
  /** The names `module` and `exports` mean nothing here. */
  hidesCommonJs: boolean;
  /** Imports whose members are read from a plain `require`, for a later transform to recognise. */
  plainImports: readonly string[];
}

/** The variables that hold one imported module. */
interface Holder {
  variable?: string;
  /** Its default or its namespace as a whole is used, which CommonJS does not have by itself. */
  needsView?: boolean;
  plainVariable?: string;
}

export const BUNDLE_NAMES = ['require', 'module', 'exports'];

const PLAIN_NAME = /^[A-Za-z_$][\w$]*$/;

function keyOf(name: string): string {
  return PLAIN_NAME.test(name) ? name : JSON.stringify(name);
}

function memberOf(object: string, name: string): string {
  return PLAIN_NAME.test(name) ? `${object}.${name}` : `${object}[${JSON.stringify(name)}]`;
}

function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

/** Whether a script declares one of the bundle's names in a way that the bundle's own function would not allow. */
export function clashesWithBundle({ declared }: Code): boolean {
  return BUNDLE_NAMES.some((name) => declared.get(name) === 'lexical');
}

export class ModuleLinker {
  private readonly holders = new Map<string, Holder>();
  private variables = 0;

  constructor(
    private readonly code: Code,
    private readonly bindings: Bindings,
    private readonly additions: Additions,
    private readonly settings: LinkSettings,
  ) {}

  /** The module runs in a function of its own, where it may declare any name, be it `module` or `Symbol`. */
  asModule({ exports, open }: Linkage): Edit[] {
    const { additions } = this;
    const edits = this.bodyEdits();
    const getters = Array.from(this.bindings.exports, ([name, value]) => {
      const text = typeof value === 'string' ? value : value ? this.valueOf(value) : additions.name('default');
      return `get ${keyOf(name)}() { return ${text}; }`;
    });
    const more = this.bindings.stars.length > 0 ? ', true' : '';
    const opening = getters.length > 0 ? [`${additions.use('export', EXPORT)}({ ${getters.join(', ')} }${more});`] : [];
    if (this.bindings.exports.get('default') === null && exports.default?.hoisted)
      opening.push(`${additions.use('name', NAME_DEFAULT)}(${additions.name('default')});`);
    // In a cycle, functions and re-exports can be used before the module's imports have finished.
    const usableEarly = Object.values(exports).some(({ hoisted, from }) => hoisted || from !== undefined);
    const loads = this.loads(usableEarly, this.code.declared.has('require'));
    const run = additions.use('run', RUN);
    const head = `"use strict"; ${open ? '' : MARK_EXPORTS} ${additions} ${run}(function () { ${opening.join(' ')} ${loads} `;
    return [insertion(0, head), ...edits, insertion(this.code.end, '\n});')];
  }

  /** For a script that needs helpers, or in which a compiler has put imports. It keeps its `this` and its mode. */
  asScript(): Edit[] {
    const edits = this.bodyEdits();
    const loads = this.loads(false, false);
    // A `var` of one of these names starts with the bundle's value.
    const passed = BUNDLE_NAMES.filter((name) => this.code.declared.get(name) === 'var');
    const head = `${this.additions} ${loads} (function (${passed.join(', ')}) { `;
    return [insertion(0, head), ...edits, insertion(this.code.end, `\n}).call(${['this', ...passed].join(', ')});`)];
  }

  private bodyEdits(): Edit[] {
    const edits = this.code.statements.flatMap((statement) => this.statementEdits(statement));
    for (const reference of this.code.references) {
      const { name, start, end, shorthand, opensLine } = reference;
      const value = this.replacementOf(reference);
      if (value === undefined) continue;
      const key = name === '__proto__' ? '["__proto__"]' : name;
      const lead = shorthand ? `${key}: ` : opensLine && value[0] === '(' ? ';' : '';
      edits.push({ start, end, text: lead + value });
    }
    return edits;
  }

  private statementEdits(statement: ModuleStatement): Edit[] {
    const { start, end, opensLine } = statement;
    const removal = { start, end, text: opensLine ? ';' : '' };
    if (statement.type !== 'default') return [removal];
    const name = this.additions.name('default');
    if (statement.value === 'function') return [removal, insertion(statement.nameAt, ` ${name}`)];
    // As the value of this key, a function or class with no name gets the right one.
    return [{ start, end, text: `const ${name} = { default:` }, insertion(statement.valueEnd, ' }.default;')];
  }

  private replacementOf({ name, member, called, assigned }: Reference): string | undefined {
    const imported = this.bindings.imports.get(name);
    // A name that nothing declares is as missing as in an engine.
    if (!imported)
      return this.settings.hidesCommonJs && (name === 'module' || name === 'exports')
        ? this.additions.name(name)
        : undefined;
    if (assigned) return `({ get ${name}() { return ${this.valueOf(imported)}; } }).${name}`;
    if (this.settings.plainImports.includes(imported.from)) {
      const isWhole = imported.name === undefined || imported.name === 'default';
      if (isWhole ? member !== undefined && member !== 'default' : called) {
        const variable = (this.holderOf(imported.from).plainVariable ??= this.variableFor(imported.from));
        return isWhole ? variable : memberOf(variable, imported.name ?? '');
      }
    }
    const value = this.valueOf(imported, member);
    return called && imported.name !== undefined ? `(0, ${value})` : value;
  }

  private valueOf({ from, name }: Imported, member?: string): string {
    const holder = this.holderOf(from);
    const wanted = name ?? member;
    holder.needsView ||= wanted === 'default' || (wanted === undefined && this.settings.interop !== 'none');
    holder.variable ??= this.variableFor(from);
    return name === undefined ? holder.variable : memberOf(holder.variable, name);
  }

  private holderOf(id: string): Holder {
    return remember(this.holders, id, () => ({}));
  }

  /** The number comes first, so no variable is named as a helper is. */
  private variableFor(id: string): string {
    return this.additions.name(`${this.variables++}${/\w*/.exec(id.slice(id.lastIndexOf('/') + 1))?.[0] ?? ''}`);
  }

  private loads(usableEarly: boolean, hidesRequire: boolean): string {
    const { additions, bindings } = this;
    const { interop } = this.settings;
    const stars = new Set(bindings.stars);
    const all = additions.name('all');
    const standIns: string[] = [];
    const starLoaders: string[] = [];
    const loads = bindings.loads.map((id, index) => {
      const { variable, needsView, plainVariable } = this.holders.get(id) ?? {};
      const literal = `require(${JSON.stringify(id)})`;
      const plain = hidesRequire
        ? `${additions.use(`require${index}`, (name) => `function ${name}() { return ${literal}; }`)}()`
        : literal;
      const plainLoad = plainVariable ? `var ${plainVariable} = ${plain}; ` : '';
      if (plainLoad && !variable && !stars.has(id)) return plainLoad;
      const isViewed = interop === 'node' ? variable || stars.has(id) : needsView;
      const load = isViewed ? `${additions.use('interop', INTEROP[interop])}(${plain})` : plain;
      if (variable && usableEarly) standIns.push(`var ${variable} = ${additions.use('early', EARLY)}(() => ${load});`);
      if (stars.has(id)) starLoaders.push(`() => ${load}`);
      return `${plainLoad}${variable ? `var ${variable} = ` : ''}${stars.has(id) ? `${all}.add(${load})` : load};`;
    });
    if (stars.size === 0) return [...standIns, ...loads].join(' ');
    const start = `var ${all} = ${additions.use('stars', STARS)}([${starLoaders.join(', ')}]);`;
    return [...standIns, start, ...loads, `${all}.done();`].join(' ');
  }
}
