import { textOfLiteral, type Header } from './header';
import { EARLY, EXPORT, INTEROP, MARK_EXPORTS, STARS } from './runtime';
import type { Interop, Linkage } from './types';
import { loadTimeCode, usesIn, type Uses } from './uses';

export interface LinkSettings {
  interop: Interop;
  /** The names `module` and `exports` mean nothing here, as in Node. */
  hidesCommonJs: boolean;
  /** Imports that must stay a plain `require`, for a later transform to recognise. */
  plainImports: readonly string[];
  /** The module's code stays on its lines. */
  keepsLines: boolean;
  /** Also find out which names it reads, and which of them while it loads. */
  tracesUses: boolean;
}

const HOISTED_FUNCTION = /function(?<=^(?:async )?function)\*? ?([^\s(]+)\(/gm;
const REFERENCE = /^(_[^.[]*)(?:\.(.+)|\[(".*")\])?$/;
const EXPORTS_BY_HAND = /(?<![\w$.])(?:module\.)?exports\b/;

function nameOfKey(key: string): string {
  return /^["']/.test(key) ? textOfLiteral(key) : key;
}

function hoistedFunctions(body: string): Set<string> {
  const names = new Set<string>();
  for (let match; (match = HOISTED_FUNCTION.exec(body));) names.add(match[1]);
  return names;
}

/** `ids` has the specifier of each import's variable. */
function exportsOf({ exports }: Header, body: string, ids: Map<string, string>): Linkage['exports'] {
  const origins: Linkage['exports'] = new Map();
  let functions: Set<string> | undefined;
  for (const { key, value } of exports) {
    const reference = REFERENCE.exec(value);
    const from = reference && ids.get(reference[1]);
    origins.set(
      nameOfKey(key),
      reference && typeof from === 'string'
        ? { from, name: reference[3] ? textOfLiteral(reference[3]) : reference[2] }
        : { hoisted: (functions ??= hoistedFunctions(body)).has(value) },
    );
  }
  return origins;
}

function traceUses(body: string, uses: Map<string, Uses>, ids: Map<string, string>): Linkage['uses'] {
  const traced: Linkage['uses'] = [];
  if (uses.size === 0) return traced;
  const early = usesIn(loadTimeCode(body), ids);
  uses.forEach(({ names }, variable) => {
    const from = ids.get(variable) ?? '';
    names.forEach((name) => traced.push({ from, name, early: early.get(variable)?.names.has(name) ?? false }));
  });
  return traced;
}

/** `import { readFileSync } from 'fs'` as brfs expects it: `_fs.readFileSync(...)`. */
function withPlainUses(body: string, variable: string): string {
  return body
    .replace(new RegExp(String.raw`\(0, (${variable}\.\w+)\)`, 'g'), '$1')
    .replace(new RegExp(String.raw`(?<![\w$.])${variable}\.default\b`, 'g'), variable);
}

/** The statements that take the place of SWC's header: those outside the module's own scope, and those in it. */
function statementsFor(
  header: Header,
  linkage: Linkage,
  uses: Map<string, Uses>,
  settings: LinkSettings,
): [string[], string[]] {
  const { interop, plainImports } = settings;
  const passesOnWhole = new Set<string>();
  // In a cycle, functions and re-exports can be used before the module's imports have finished.
  let usableEarly = false;
  linkage.exports.forEach(({ from, name = 'default', hoisted }) => {
    if (from !== undefined && name === 'default') passesOnWhole.add(from);
    usableEarly ||= hoisted || from !== undefined;
  });
  const helpers = new Set(linkage.open && !settings.hidesCommonJs ? [] : [MARK_EXPORTS]);
  const standIns: string[] = [];
  const loads: string[] = [];
  const starLoaders: string[] = [];
  for (const { id, variable, star } of header.imports) {
    const { names, whole } = uses.get(variable ?? '') ?? {};
    const needsDefault = names?.has('default') || passesOnWhole.has(id);
    const needsView = interop === 'node' ? variable || star : needsDefault || (whole && interop !== 'none');
    const isPlain = plainImports.includes(id);
    const load = needsView && !isPlain ? `__interop(require(${JSON.stringify(id)}))` : `require(${JSON.stringify(id)})`;
    if (needsView && !isPlain) helpers.add(INTEROP[interop]);
    if (variable && usableEarly && !isPlain) standIns.push(`var ${variable} = __early(() => ${load});`);
    if (star) starLoaders.push(`() => ${load}`);
    loads.push(`${variable ? `var ${variable} = ` : ''}${star ? `__all.add(${load})` : load};`);
  }
  if (standIns.length > 0) helpers.add(EARLY);
  const getters = header.exports.map(({ key, value }) => `get ${key}() { return ${value}; }`);
  if (getters.length > 0) helpers.add(EXPORT);
  if (starLoaders.length > 0) {
    helpers.add(STARS);
    loads.unshift(`var __all = __stars([${starLoaders.join(', ')}]);`);
    loads.push('__all.done();');
  }
  return [
    [...helpers],
    [...(getters.length > 0 ? [`__export({ ${getters.join(', ')} });`] : []), ...standIns, ...loads],
  ];
}

/** Gives SWC's output the semantics of an ES module, as far as `require` can carry them. */
export function link(code: string, header: Header, settings: LinkSettings): { code: string; linkage: Linkage } {
  let body = code.slice(header.end);
  const ids = new Map<string, string>();
  for (const { variable, id } of header.imports) if (variable) ids.set(variable, id);
  const uses = usesIn(body, ids, settings.tracesUses);
  const stars = header.imports.filter(({ star }) => star).map(({ id }) => id);
  const linkage: Linkage = {
    imports: header.imports.map(({ id }) => id),
    exports: exportsOf(header, body, ids),
    stars,
    uses: settings.tracesUses ? traceUses(body, uses, ids) : [],
    open: header.exports.length + stars.length === 0 && EXPORTS_BY_HAND.test(body),
  };
  for (const { id, variable } of header.imports)
    if (variable && settings.plainImports.includes(id)) body = withPlainUses(body, variable);
  const [outer, inner] = statementsFor(header, linkage, uses, settings);
  // In a scope of its own the module may declare any name, be it `module` or `Symbol`.
  const opening = `((${settings.hidesCommonJs ? 'module, exports' : ''}) => {{`;
  const statements = ['"use strict";', ...header.preamble, ...outer, opening, ...inner];
  const head = settings.keepsLines
    ? statements
        .map((text) => text.replace(/^\/\/(.*)/, (_all, rest: string) => `/*${rest.replaceAll('*/', '')}*/`))
        .join(' ')
        .replaceAll('\n', ' ') + code.slice(0, header.end).replace(/[^\n]+/g, '')
    : `${statements.join('\n')}\n`;
  return { code: `${head}${body}\n}})();`, linkage };
}
