// The code that goes into a bundle. Each module gets only the pieces that it uses, so that rows stay independent.
import { declares, type Helper } from '../helpers';
import type { Interop } from '../types';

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

/** `import()`, where `load` gives the namespace of `id`. With `bundled`, any other specifier goes to the engine. It is read at once. */
export function dynamicImport(load: string, bundled: string[] | undefined, hasOptions: boolean): Helper {
  const otherwise = bundled
    ? `if (!${JSON.stringify(bundled)}.includes(id)) return import(${hasOptions ? 'id, options' : 'id'});`
    : '';
  return (name) =>
    `function ${name}(id, options) { try { id = \`\${id}\`; ${hasOptions ? CHECK_OPTIONS : ''} } catch (error) { return Promise.reject(error); } ${otherwise} return Promise.resolve().then(() => ${load}); }`;
}
