// The code that goes into a bundle. Each module gets only the pieces that it uses, so that rows stay independent
// of one another. They stand outside the module's own scope, so a module may declare `Object` or `require`.
import { withoutEscapes } from '../detect/script/names';
import type { Interop } from './types';

/** Writes a declaration under the name that it is given. */
export type Helper = (name: string) => string;

/** The names and declarations that are added to one file. */
export class Additions {
  private readonly prefix: string = '_$';
  private readonly declarations = new Map<string, string>();

  /** No name that is added occurs anywhere in `text`. */
  constructor(text: string) {
    const plain = text.includes('\\u') ? withoutEscapes(text) : text;
    for (let count = 1; plain.includes(this.prefix); count++) this.prefix = `_${count}$`;
  }

  get isEmpty(): boolean {
    return this.declarations.size === 0;
  }

  name(stem: string): string {
    return this.prefix + stem;
  }

  has(stem: string): boolean {
    return this.declarations.has(stem);
  }

  /** Declares a helper once, and gives its name. */
  use(stem: string, helper: Helper): string {
    if (!this.has(stem)) this.declarations.set(stem, helper(this.name(stem)));
    return this.name(stem);
  }

  /** They take up one line, so that the module's lines keep their numbers. */
  toString(): string {
    return [...this.declarations.values()].join(' ');
  }
}

function declares(parametersAndBody: string): Helper {
  const text = parametersAndBody.replace(/\s*\n\s*/g, ' ');
  return (name) => `function ${name}${text}`;
}

/** Tells a lowered ES module from CommonJS that calls itself one. It holds those who pass its exports on. */
const MARK = 'Symbol.for("depstream.module")';

export const MARK_EXPORTS = `Object.defineProperties(exports, { __esModule: { value: true, configurable: true }, [Symbol.toStringTag]: { value: "Module" }, [${MARK}]: { value: [] } });`;

/** Runs a module. If that throws, the bundle's `require` throws the same for each later importer. */
export const RUN = declares(`(body) { try { body(); } catch (error) {
  Object.defineProperty(module, "exports", { get() { throw error; }, configurable: true }); throw error;
} }`);

/** Beside `export *`, names stay configurable so that they can be put in order. */
export const EXPORT = declares(`(all, more) {
  Object.defineProperties(exports, Object.getOwnPropertyDescriptors(more ? all : Object.seal(all)));
}`);

export const NAME_DEFAULT = declares('(f) { Object.defineProperty(f, "name", { value: "default" }); }');

/** A stand-in for a module that a cycle makes us use before its import has finished. No polyfill has `Proxy`. */
export const EARLY = declares(
  '(load) { if (typeof Proxy === "function") return new Proxy({}, { get: (_, name) => load()[name], has: (_, name) => name in load() }); }',
);

const LIVE_VIEW = `var view = Object.create(m == null ? null : Object.getPrototypeOf(Object(m)));
  if (Object(m) === m) for (let name of Object.getOwnPropertyNames(m)) if (name !== "default")
    Object.defineProperty(view, name, { get: () => m[name], enumerable: {}.propertyIsEnumerable.call(m, name) });
  return Object.defineProperty(view, "default", { value: m, enumerable: true });`;

/** Each gives the namespace of whatever was required. */
export const INTEROP: Record<Interop, Helper> = {
  bundler: declares(`(m) { if (m && m.__esModule) return m; ${LIVE_VIEW} }`),
  nodeLive: declares(`(m) { if (m && m[${MARK}]) return m; ${LIVE_VIEW} }`),
  none: declares(`(m) { if (m && (m.__esModule || m.default !== void 0)) return m; ${LIVE_VIEW} }`),
  // Node takes the values once, when a CommonJS module is first imported.
  node: declares(`(m) {
    if (Object(m) !== m) return { default: m };
    if (Array.isArray(m[${MARK}])) return m;
    var key = Symbol.for("depstream.namespaces"), all = globalThis[key] || (globalThis[key] = new WeakMap());
    if (all.has(m)) return all.get(m);
    var view = Object.create(Object.getPrototypeOf(m));
    for (let name of [...Object.getOwnPropertyNames(m), "default"].sort()) {
      let own = name === "default" ? { value: m, enumerable: true } : Object.getOwnPropertyDescriptor(m, name);
      Object.defineProperty(view, name, own.get ? { get: () => m[name], enumerable: own.enumerable } : own);
    }
    return all.set(m, view), view;
  }`),
};

/**
 * For `export *`: takes loaders, and gives `add(module)` and `done()`. A module in a cycle may get more
 * names later, so each tells those who pass its names on. Until `done`, a name that is still missing is looked for.
 * A name that two ES modules give different values is left out, as the standard has it.
 */
export const STARS = declares(`(loaders) {
  var to = exports, origins = new Map(), searching = false, loading = true;
  var sort = () => { for (let name of Object.keys(to).sort()) {
    let own = Object.getOwnPropertyDescriptor(to, name); delete to[name]; Object.defineProperty(to, name, own);
  } };
  var differ = (a, b, name) => { try { return a && a[${MARK}] && b[${MARK}] && !Object.is(a[name], b[name]); } catch (_) {} };
  var take = (from, names) => {
    names = names.filter((name) => {
      if (origins.has(name)) { if (differ(origins.get(name), from, name)) delete to[name], origins.set(name, null); return false; }
      if (name === "default" || {}.hasOwnProperty.call(to, name)) return false;
      origins.set(name, from);
      return Object.defineProperty(to, name, { get: () => from[name], enumerable: true, configurable: true });
    });
    if (names.length && !loading) sort();
    if (names.length) for (let tell of to[${MARK}]) tell(names);
  };
  if (typeof Proxy === "function") Object.setPrototypeOf(to, new Proxy({}, { get(plain, name) {
    if (searching || typeof name !== "string" || name in plain || /^(then|default|toJSON)$/.test(name)) return plain[name];
    searching = true;
    try { for (let load of loaders) { let value = Object(load())[name]; if (value !== void 0) return value; } } finally { searching = false; }
  } }));
  return {
    add(from) {
      if (Object(from) === from) { if (from[${MARK}]) from[${MARK}].push((names) => take(from, names)); take(from, Object.keys(from)); }
      return from;
    },
    done() { loading = false; sort(); Object.setPrototypeOf(to, Object.prototype); },
  };
}`);

const CHECK_OPTIONS = `var all = options === void 0 ? options : Object(options) === options ? options.with : null; if (all !== void 0 && (Object(all) !== all || Object.values(all).some((value) => typeof value !== "string"))) throw new TypeError("The options of import() are not valid");`;

/** `import()` for the given specifiers. With `native`, any other goes to the engine. The specifier is read at once. */
export function dynamicImport(ids: string[], interop: string, native: boolean, hasOptions: boolean): Helper {
  const otherwise = native
    ? `if (!${JSON.stringify(ids)}.includes(id)) return import(${hasOptions ? 'id, options' : 'id'});`
    : '';
  return (name) =>
    `function ${name}(id, options) { try { id = \`\${id}\`; ${hasOptions ? CHECK_OPTIONS : ''} } catch (error) { return Promise.reject(error); } ${otherwise} return Promise.resolve().then(() => ${interop}(require(id))); }`;
}

/** Reaches the bundle's `require` whatever the module calls its own. */
export const LOAD = declares('(id) { return require(id); }');

export const LATER = declares('(load) { return () => Promise.resolve().then(load); }');

/** An object in a call cannot be taken for a block, or go on from the line before. */
export const SAME = declares('(value) { return value; }');

/** What webpack's `require.context` gives. It is ES5, as a script that uses it may be. */
export const CONTEXT = declares(`(ids, lazy) {
  function resolve(name) {
    if ({}.hasOwnProperty.call(ids, name)) return ids[name];
    var error = new Error("Cannot find module '" + name + "'");
    error.code = "MODULE_NOT_FOUND";
    throw error;
  }
  function load(name) { return require(resolve(name)); }
  var context = lazy ? function (name) { return Promise.resolve(name).then(load); } : load;
  context.keys = function () { return Object.keys(ids); };
  context.resolve = resolve;
  return context;
}`);
