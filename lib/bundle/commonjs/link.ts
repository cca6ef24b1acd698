// Turns `import` and `export` into CommonJS, with the meaning of an ES module as far as `require` can carry it.
import { remember } from '../../collections';
import type { Code, ModuleStatement, Reference } from '../../detect/reader/code';
import { COMMONJS_NAMES } from '../../detect/script/dialect';
import { insertion, type Edit } from '../../edits';
import type { Helpers } from '../helpers';
import { hiddenReferences } from '../refusals';
import type { Bindings, Imported } from './linkage';
import { EARLY, EXPORT, INTEROP, MARK_EXPORTS, NAME_DEFAULT, RUN, STARS } from './runtime';
import type { Interop, Linkage } from '../types';

export interface LinkSettings {
  interop: Interop;
  /** The names `module` and `exports` mean nothing here. */
  hidesCommonJs: boolean;
  /** Imports whose members are read from a plain `require`, for a later transform to recognise. */
  plainImports: readonly string[];
}

/** The variables that hold one imported module. */
interface ImportVariables {
  variable?: string;
  /** Its default or its namespace as a whole is used, which CommonJS does not have by itself. */
  needsView?: boolean;
  plainVariable?: string;
}

const PLAIN_NAME = /^[A-Za-z_$][\w$]*$/;

function keyOf(name: string): string {
  return PLAIN_NAME.test(name) ? name : JSON.stringify(name);
}

function memberOf(object: string, name: string): string {
  return PLAIN_NAME.test(name) ? `${object}.${name}` : `${object}[${JSON.stringify(name)}]`;
}

/** Whether a script declares one of the bundle's names in a way that the bundle's own function would not allow. */
export function clashesWithBundle({ declared }: Code): boolean {
  return COMMONJS_NAMES.some((name) => declared.get(name) === 'lexical');
}

export class ModuleLinker {
  private readonly variablesById = new Map<string, ImportVariables>();
  private variableCount = 0;

  constructor(
    private readonly code: Code,
    private readonly bindings: Bindings,
    private readonly helpers: Helpers,
    private readonly settings: LinkSettings,
  ) {}

  /** The module runs in a function of its own, where it may declare any name, be it `module` or `Symbol`. */
  asModule({ exports, open }: Linkage): Edit[] {
    const { helpers } = this;
    const edits = this.bodyEdits();
    const getters = Array.from(this.bindings.exports, ([name, value]) => {
      const text = typeof value === 'string' ? value : value ? this.valueOf(value) : helpers.name('default');
      return `get ${keyOf(name)}() { return ${text}; }`;
    });
    const more = this.bindings.stars.length > 0 ? ', true' : '';
    const opening = getters.length > 0 ? [`${helpers.use('export', EXPORT)}({ ${getters.join(', ')} }${more});`] : [];
    if (this.bindings.exports.get('default') === null && exports.default?.hoisted)
      opening.push(`${helpers.use('name', NAME_DEFAULT)}(${helpers.name('default')});`);
    // In a cycle, functions and re-exports can be used before the module's imports have finished.
    const usableEarly = Object.values(exports).some(({ hoisted, from }) => hoisted || from !== undefined);
    const loads = this.loads(usableEarly, this.code.declared.has('require'));
    const run = helpers.use('run', RUN);
    const head = `"use strict"; ${open ? '' : MARK_EXPORTS} ${run}(function () { ${opening.join(' ')} ${loads} `;
    return [insertion(0, head), ...edits, insertion(this.code.end, `\n});\n${helpers}`)];
  }

  /** For a script that needs helpers, or in which a compiler has put imports. It keeps its `this` and its mode. */
  asScript(passesExports = false): Edit[] {
    const edits = this.bodyEdits();
    const loads = this.loads(false, false);
    // A `var` of one of these names starts with the bundle's value.
    const passed = COMMONJS_NAMES.filter(
      (name) => (this.code.declared.get(name) ?? (passesExports && name !== 'require' && 'var')) === 'var',
    );
    const head = `${loads} (function (${passed.join(', ')}) { `;
    return [
      insertion(0, head),
      ...edits,
      insertion(this.code.end, `\n}).call(${['this', ...passed].join(', ')});\n${this.helpers}`),
    ];
  }

  private bodyEdits(): Edit[] {
    const edits = this.code.statements.flatMap((statement) => this.statementEdits(statement));
    // A name that nothing declares is as missing as in an engine.
    const hidden = new Set(this.settings.hidesCommonJs ? hiddenReferences(this.code) : []);
    for (const reference of this.code.references) {
      const { name, start, end, shorthand, opensLine } = reference;
      const value = hidden.has(reference) ? this.helpers.name(name) : this.replacementOf(reference);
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
    const name = this.helpers.name('default');
    if (statement.value === 'function') return [removal, insertion(statement.nameAt, ` ${name}`)];
    // As the value of this key, a function or class with no name gets the right one.
    return [{ start, end, text: `const ${name} = { default:` }, insertion(statement.valueEnd, ' }.default;')];
  }

  private replacementOf({ name, member, called, assigned }: Reference): string | undefined {
    const imported = this.bindings.imports.get(name);
    if (!imported) return undefined;
    if (assigned) return `({ get ${name}() { return ${this.valueOf(imported)}; } }).${name}`;
    if (this.settings.plainImports.includes(imported.from)) {
      const isWhole = imported.name === undefined || imported.name === 'default';
      if (isWhole ? member !== undefined && member !== 'default' : called) {
        const variable = (this.variablesOf(imported.from).plainVariable ??= this.variableFor(imported.from));
        return isWhole ? variable : memberOf(variable, imported.name ?? '');
      }
    }
    const value = this.valueOf(imported, member);
    return called && imported.name !== undefined ? `(0, ${value})` : value;
  }

  private valueOf({ from, name }: Imported, member?: string): string {
    const variables = this.variablesOf(from);
    const wanted = name ?? member;
    variables.needsView ||= wanted === 'default' || (wanted === undefined && this.settings.interop !== 'none');
    variables.variable ??= this.variableFor(from);
    return name === undefined ? variables.variable : memberOf(variables.variable, name);
  }

  private variablesOf(id: string): ImportVariables {
    return remember(this.variablesById, id, () => ({}));
  }

  /** The number comes first, so no variable is named as a helper is. */
  private variableFor(id: string): string {
    return this.helpers.name(`${this.variableCount++}${/\w*/.exec(id.slice(id.lastIndexOf('/') + 1))?.[0] ?? ''}`);
  }

  private loads(usableEarly: boolean, hidesRequire: boolean): string {
    const { helpers, bindings } = this;
    const { interop } = this.settings;
    const stars = new Set(bindings.stars);
    const all = helpers.name('all');
    const standIns: string[] = [];
    const starLoaders: string[] = [];
    const loads = bindings.loads.map((id, index) => {
      const { variable, needsView, plainVariable } = this.variablesById.get(id) ?? {};
      const literal = `require(${JSON.stringify(id)})`;
      const plain = hidesRequire
        ? `${helpers.use(`require${index}`, (name) => `function ${name}() { return ${literal}; }`)}()`
        : literal;
      const plainLoad = plainVariable ? `var ${plainVariable} = ${plain}; ` : '';
      if (plainLoad && !variable && !stars.has(id)) return plainLoad;
      const isViewed = interop === 'node' ? variable || stars.has(id) : needsView;
      const load = isViewed ? `${helpers.use('interop', INTEROP[interop])}(${plain})` : plain;
      if (variable && usableEarly) standIns.push(`var ${variable} = ${helpers.use('early', EARLY)}(() => ${load});`);
      if (stars.has(id)) starLoaders.push(`() => ${load}`);
      return `${plainLoad}${variable ? `var ${variable} = ` : ''}${stars.has(id) ? `${all}.add(${load})` : load};`;
    });
    if (stars.size === 0) return [...standIns, ...loads].join(' ');
    const start = `var ${all} = ${helpers.use('stars', STARS)}([${starLoaders.join(', ')}]);`;
    return [...standIns, start, ...loads, `${all}.done();`].join(' ');
  }
}
