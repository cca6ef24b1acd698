// The code that goes into a bundle. Each module gets only the pieces that it uses, so that rows stay independent
// of one another. It is ES2020, which browserify's parser can read.
import type { Interop } from './types';

function compact(code: string): string {
  return code.replace(/\s*\n\s*/g, ' ');
}

/** Tells a lowered ES module from CommonJS that calls itself one. It holds those who pass its exports on. */
const MARK = 'Symbol.for("depstream.module")';

export const MARK_EXPORTS = `Object.defineProperties(exports, { __esModule: { value: true, configurable: true }, [Symbol.toStringTag]: { value: "Module" }, [${MARK}]: { value: [] } });`;

/** Defines `__export(getters)`. */
export const EXPORT = `var __export = (all) => Object.defineProperties(exports, Object.getOwnPropertyDescriptors(all));`;

/** Defines `__early(load)`, a stand-in for a module that a cycle makes us use before its import has finished. */
export const EARLY = `var __early = (load) => new Proxy({}, { get: (_, name) => load()[name], has: (_, name) => name in load() });`;

const LIVE_VIEW = compact(`var view = Object.create(m == null ? null : Object.getPrototypeOf(Object(m)));
  if (Object(m) === m) for (let name of Object.getOwnPropertyNames(m)) if (name !== "default")
    Object.defineProperty(view, name, { get: () => m[name], enumerable: {}.propertyIsEnumerable.call(m, name) });
  return Object.defineProperty(view, "default", { value: m, enumerable: true });`);

/** Each defines `__interop(exports)`, which gives the namespace of whatever was required. */
export const INTEROP: Record<Interop, string> = {
  bundler: `var __interop = (m) => { if (m && m.__esModule) return m; ${LIVE_VIEW} };`,
  nodeLive: `var __interop = (m) => { if (m && m[${MARK}]) return m; ${LIVE_VIEW} };`,
  none: `var __interop = (m) => { if (m && (m.__esModule || m.default !== void 0)) return m; ${LIVE_VIEW} };`,
  // Node takes the values once, when a CommonJS module is first imported.
  node: compact(`var __interop = (m) => {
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
  };`),
};

/**
 * Defines `__stars(loaders)` for `export *`, which gives `add(module)` and `done()`. A module in a cycle may get more
 * names later, so each tells those who pass its names on. Until `done`, a name that is still missing is looked for.
 * A name that two ES modules give different values is left out, as the standard has it.
 */
export const STARS = compact(`var __stars = (loaders) => {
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
  Object.setPrototypeOf(to, new Proxy({}, { get(plain, name) {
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
};`);

/** A hoisted `__import(specifier)` for the given specifiers. With `native`, any other goes to the engine's `import()`. */
export function dynamicImport(ids: string[], interop: Interop, native: boolean): string {
  const otherwise = native ? `if (!${JSON.stringify(ids)}.includes(String(id))) return import(id, options);` : '';
  return `function __import(id, options) { ${otherwise} ${INTEROP[interop]} return Promise.resolve().then(() => __interop(require(String(id)))); }`;
}

/** A hoisted `__load(specifier)`, which reaches the bundle's `require` whatever the module calls its own. */
export const LOAD = `function __load(id) { return require(id); }`;

/** A hoisted `__namespace(specifier)`. */
export function namespaceLoader(interop: Interop): string {
  return `function __namespace(id) { ${INTEROP[interop]} return __interop(require(id)); }`;
}

/** A hoisted `__context(names, lazy)`, which is what webpack's `require.context` gives. */
export const CONTEXT = compact(`function __context(ids, lazy) {
  var resolve = (name) => {
    if ({}.hasOwnProperty.call(ids, name)) return ids[name];
    throw Object.assign(new Error("Cannot find module '" + name + "'"), { code: "MODULE_NOT_FOUND" });
  };
  var load = (name) => require(resolve(name));
  return Object.assign(lazy ? (name) => Promise.resolve(name).then(load) : load, { keys: () => Object.keys(ids), resolve });
}`);
