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
  /** Also find out which names are read while it loads. */
  tracesUses: boolean;
}

const HOISTED_FUNCTION = /^(?:async )?function\*? ?([^\s(]+)\(/gm;
const REFERENCE = /^(_[^.[]*)(?:\.(.+)|\[(".*")\])?$/;
const EXPORTS_BY_HAND = /(?<![\w$.])(?:module\.)?exports\b/;

function nameOfKey(key: string): string {
  return /^["']/.test(key) ? textOfLiteral(key) : key;
}

function describe(header: Header, body: string, uses: Map<string, Uses>, { tracesUses }: LinkSettings): Linkage {
  const { imports, exports } = header;
  const ids = new Map(imports.flatMap(({ variable, id }) => (variable ? [[variable, id]] : [])));
  const functions = new Set(Array.from(exports.length > 0 ? body.matchAll(HOISTED_FUNCTION) : [], (match) => match[1]));
  const early = usesIn(tracesUses && uses.size > 0 ? loadTimeCode(body) : '', new Set(ids.keys()));
  const stars = imports.filter(({ star }) => star).map(({ id }) => id);
  return {
    imports: imports.map(({ id }) => id),
    exports: new Map(
      exports.map(({ key, value }) => {
        const [, variable = '', name, quoted] = REFERENCE.exec(value) ?? [];
        const from = ids.get(variable);
        const origin =
          from === undefined
            ? { hoisted: functions.has(value) }
            : { from, name: quoted ? textOfLiteral(quoted) : name };
        return [nameOfKey(key), origin];
      }),
    ),
    stars,
    uses: [...uses].flatMap(([variable, { names }]) =>
      Array.from(names, (name) => ({
        from: ids.get(variable) ?? '',
        name,
        early: early.get(variable)?.names.has(name) ?? false,
      })),
    ),
    open: exports.length + stars.length === 0 && EXPORTS_BY_HAND.test(body),
  };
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
  const passedOn = [...linkage.exports.values()];
  const passesOnWhole = new Set(
    passedOn.flatMap(({ from, name }) => (name === undefined || name === 'default' ? (from ?? []) : [])),
  );
  // In a cycle, functions and re-exports can be used before the module's imports have finished.
  const usableEarly = passedOn.some(({ hoisted, from }) => hoisted || from !== undefined);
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
  const uses = usesIn(body, new Set(header.imports.flatMap(({ variable }) => variable ?? [])));
  const linkage = describe(header, body, uses, settings);
  for (const { id, variable } of header.imports)
    if (variable && settings.plainImports.includes(id)) body = withPlainUses(body, variable);
  const [outer, inner] = statementsFor(header, linkage, uses, settings);
  // In a scope of its own the module may declare any name, be it `module` or `Symbol`.
  const opening = `((${settings.hidesCommonJs ? 'module, exports' : ''}) => {{`;
  const statements = ['"use strict";', ...header.preamble, ...outer, opening, ...inner];
  const lineCount = code.slice(0, header.end).split('\n').length - 1;
  const head = settings.keepsLines
    ? statements
        .map((text) => text.replace(/^\/\/(.*)/, (_all, rest: string) => `/*${rest.replaceAll('*/', '')}*/`))
        .join(' ')
        .replaceAll('\n', ' ') + '\n'.repeat(lineCount)
    : `${statements.join('\n')}\n`;
  return { code: `${head}${body}\n}})();`, linkage };
}
