// The code that runs a site's rows in a browser. It is ES5, and takes the place of browser-pack's prelude.
import { escaped } from '../detect/script/names';

/** What a row's `deps` holds for a request: the key of a fetch or a worker, a path in the output, a URL, or the base. */
export type Answer =
  { fetch: string } | { worker: string; suffix: string } | { path: string } | { url: string } | { base: true };

/** What an entry knows of its site. Files go by a digest of their rows, so those of two builds cannot be mixed up. */
export interface Table {
  start: string;
  /** The path of each file that it may need, by digest. */
  files: Record<string, string>;
  /** The digests of those that have to be there at the start. */
  linked: string[];
  /** For each `import()`, the digests of its scripts and the paths of its stylesheets. */
  lazy: Record<string, [scripts: string[], sheets: string[]]>;
  workers: Record<string, string>;
  /** The address of the output folder, or how many folders the script lies below it. */
  root: string | number;
}

/** The global in which the files of a page meet. */
export const REGISTRY = '(function(g){return g.depstream=g.depstream||{}})(typeof self=="undefined"?globalThis:self)';

/** It is worked out at once, since a relative `src` means another address after `pushState`. */
const ROOT = `
var script = typeof document == "undefined" ? null : document.currentScript || document.scripts[document.scripts.length - 1];
var root = typeof table.root == "string" ? table.root
  : (script ? script.src : typeof location == "undefined" ? "" : location.href).replace(/[?#].*/, "").split("/").slice(0, -1 - table.root).join("/") + "/";`;

const FETCHING = `
function attach(path, key) {
  var url = root + path;
  return all[url] || (all[url] = new Promise(function (resolve, reject) {
    var tag = document.createElement(key ? "script" : "link");
    if (key) tag.src = url; else tag.rel = "stylesheet", tag.href = url;
    if (script.nonce) tag.nonce = script.nonce;
    if (script.crossOrigin) tag.crossOrigin = script.crossOrigin;
    tag.onload = tag.onerror = function (event) {
      if (key ? all[key] : event.type == "load") return resolve();
      delete all[url];
      tag.parentNode.removeChild(tag);
      reject(new TypeError("Failed to fetch dynamically imported module: " + url));
    };
    (document.querySelector("body link[rel=stylesheet]") ? document.body : document.head).appendChild(tag);
  }));
}
function fetchAll(needed) {
  return Promise.all(needed[0].map(function (key) { return all[key] || attach(table.files[key], key); })
    .concat(needed[1].map(function (path) { return attach(path); })));
}`;

const LINKED = `
table.linked.forEach(function (key) {
  if (!all[key]) throw new Error("Link " + table.files[key] + " of the same build before this script; manifest.json lists what it needs");
});`;

/** A module that throws does so for each later importer. */
function running(find: string, answer: string): string {
  return `
function load(id) {
  var row = rows[id];${find}
  var module = row[2];
  if (row[3]) throw row[3][0];
  if (module) return module.exports;
  module = row[2] = { exports: {} };
  try {
    row[0].call(module.exports, function (name) {
      var to = {}.hasOwnProperty.call(row[1], name) && row[1][name];
      if (typeof to == "string") return load(to);
      ${answer}
      if (typeof require == "function") return require(name);
      var error = new Error("Cannot find module '" + name + "'");
      error.code = "MODULE_NOT_FOUND";
      throw error;
    }, module, module.exports);
  } catch (error) {
    row[3] = [error];
    throw error;
  }
  return module.exports;
}
load(table.start);`;
}

/** A function that takes an entry's own rows, and runs it. It has only the pieces that the entry needs. */
export function entryPrelude(table: Table, asks: boolean): string {
  const hasFiles = Object.keys(table.files).length > 0;
  const fetches = Object.keys(table.lazy).length > 0;
  const answer = `if (to) return to.fetch ? ${fetches ? 'table.lazy[to.fetch] ? fetchAll(table.lazy[to.fetch]) : ' : ''}Promise.resolve()
    : to.base ? location.href : to.url || root + (to.path || table.workers[to.worker] + to.suffix);`;
  const find = hasFiles ? ' for (var key in table.files) row = row || all[key] && all[key][id];' : '';
  const code = [
    hasFiles || fetches ? `var all = ${REGISTRY};` : '',
    asks ? ROOT : '',
    fetches ? FETCHING : '',
    table.linked.length > 0 ? LINKED : '',
    running(find, asks ? answer : ''),
  ].join('');
  return `(function(rows){var table=${asciiJson(table)};${code.replace(/\s*\n\s*/g, ' ')}})`;
}

/** A function that only makes a file's rows known. A file that comes twice counts once. */
export function chunkPrelude(digest: string): string {
  return `(function(rows){var all=${REGISTRY},key="${digest}";all[key]=all[key]||rows})`;
}

function asciiJson(value: unknown): string {
  return JSON.stringify(value).replace(/[^ -~]/g, (character) => escaped(character, false));
}
