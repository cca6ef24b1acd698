// The first half of lowering: a script becomes plain JavaScript, with `define` applied and its globs served.
import path from 'node:path';
import { PLAIN_SCRIPT } from '../../detect/script/dialect';
import { scopeOf } from '../../detect/script/scopes';
import { Script } from '../../detect/script/script';
import { insertion, type Edit } from '../../edits';
import { inFile } from '../../errors';
import { isModuleByName } from '../../languages/javascript';
import { flowRemoveTypes } from '../../libraries';
import type { Definitions, Policy } from '../../policy';
import { importsKeptBy } from '../../resolve/tsconfig-file';
import { identityMap, splitMapComment } from '../../source-map';
import type { Warning } from '../../types';
import { definitionEdits } from '../define';
import { Helpers, declares } from '../helpers';
import { ownMapOf } from '../own-map';
import { edgeWarnings, refuseAttributes, refuseTopLevel } from '../refusals';
import { isStrictBySetting, saysUseStrict, typeScriptOptionsOf } from '../semantics';
import { serveAddresses } from '../site/addresses';
import type { Compiled, ScriptFile } from '../types';
import { isBeyondOxc } from './beyond-oxc';
import { compilationOf } from './compilation';
import { edgesLeft } from './edges-left';
import { compileWithEsbuild } from './esbuild';
import { serveLoadingCalls } from './loading-calls';
import { compileWithOxc } from './oxc';

/** Without what may stand only at the start or end of a bundle: a shebang, and the comment that names a source map. */
function withoutFraming(input: ScriptFile, { sourceMaps }: Policy): Script {
  const { file, written } = input;
  const { code, url } = splitMapComment(written.source.replace(/^(\ufeff?)#!/, '$1//'));
  const ownMap = sourceMaps && url ? ownMapOf(input, url) : undefined;
  return written.withSameTokens(code, sourceMaps ? (ownMap ?? identityMap(path.basename(file), code)) : undefined);
}

function isPlainJavaScript(script: Script, isModule: boolean): boolean {
  try {
    return Boolean(script.code(isModule ? 'module' : 'either'));
  } catch {
    return false;
  }
}

/** Whether a transform such as tsify has left CommonJS that a compiler would not change the meaning of. */
function isCompiledAlready(input: ScriptFile, script: Script): boolean {
  if (!input.transformed || !script.isCommonJs()) return false;
  if (isStrictBySetting(input) && !saysUseStrict(script)) return false;
  return !script.mayUse('typeArguments') || !script.firstNode((node) => Boolean(Object(node).typeArguments));
}

function isCommonJs(input: ScriptFile, script: Script, { strict, packer }: Policy): boolean {
  const { file, own, written } = input;
  // Newer versions of Node accept `using`, and a bundle must not depend on the one that built it.
  const lacksUsing = (): boolean => !script.mayUse('using') || isPlainJavaScript(script, false);
  if (!script.dialect.plain) return isCompiledAlready(input, script) && lacksUsing();
  const needsNoCompiler = (): boolean =>
    !script.dialect.typed && !script.mayUse('jsx', 'decorator', 'accessor', 'await');
  const isTrusted = !own && !strict && !packer.checksSyntax;
  if ((isTrusted && needsNoCompiler()) || script.isCommonJs()) return lacksUsing();
  // A fault is then one of syntax.
  if (needsNoCompiler()) inFile(file, written.source, () => written.tree());
  return false;
}

function withoutFlowTypes(script: Script): Script {
  script.checkNesting();
  const text = String(flowRemoveTypes()(script.source, { all: true }));
  return new Script(text, PLAIN_SCRIPT, script.maxNesting, script.map);
}

/** No compiler of ours has `importsNotUsedAsValues`, so the statements that it keeps are put back. */
function keptImportsOf(input: ScriptFile): string {
  if (importsKeptBy(typeScriptOptionsOf(input)) !== 'statements') return '';
  return input.found.edges.map(({ id, kind }) => (kind === 'import' ? `import ${JSON.stringify(id)};` : '')).join('');
}

/** Compilers write `module.exports` for `export =`, even in a file that has a `module` of its own. */
function exportAssignmentEdits(script: Script, helpers: Helpers): Edit[] {
  if (script.dialect.plain || !script.mayUse('exportAssignment')) return [];
  const { program } = script.tree();
  const statement = program.body.find(({ type }) => String(type) === 'TSExportAssignment');
  if (!statement || !scopeOf('module', [program])) return [];
  const { start } = statement;
  return [
    {
      start,
      end: start + 'export'.length,
      text: `;${helpers.use('module', declares('() { return module; }'))}().exports`,
    },
  ];
}

async function toPlainJavaScript(
  input: ScriptFile,
  start: Script,
  isModule: boolean,
  { helpers, warnings }: Pick<Compiled, 'helpers' | 'warnings'>,
  { production }: Policy,
): Promise<Script> {
  const script = start.dialect.flow ? withoutFlowTypes(start) : start;
  if (script.dialect.plain && isPlainJavaScript(script, isModule)) {
    const code = script.code('either');
    refuseTopLevel(input, code, isModule);
    // A production build leaves that to the library, which parses it anyway.
    if (isModule && (!production || code.hasBadPattern)) await script.checkModule();
    else if (isModule) script.checkNesting();
    return script;
  }
  script.checkNesting();
  const compilation = compilationOf(input, script, isModule);
  compilation.edits.push(...exportAssignmentEdits(script, helpers));
  const compiled =
    (!isBeyondOxc(compilation) && (await compileWithOxc(compilation))) ||
    (await compileWithEsbuild(compilation, warnings));
  const opening = isModule ? keptImportsOf(input) : isStrictBySetting(input) ? '"use strict";' : '';
  const plain = compiled.edited(opening ? [insertion(0, opening)] : []);
  const code = plain.code(isModule ? 'module' : 'either');
  refuseTopLevel(input, code, isModule);
  if (code.hasBadPattern) await plain.checkModule();
  return plain;
}

/** The library of a production build replaces NODE_ENV too. That spares a tree where no edge can depend on it. */
function definitionsFor(
  script: Script,
  kind: Compiled['kind'],
  { definitions, production, postTransforms, packer }: Policy,
): Definitions {
  // A packer's `process` would hide the name from the library.
  if (packer.definesProcess) return definitions;
  if (!production || postTransforms || kind !== 'module' || !script.onlyImports()) return definitions;
  return new Map([...definitions].filter(([name]) => name !== 'process.env.NODE_ENV'));
}

export async function compile(input: ScriptFile, policy: Policy): Promise<Compiled> {
  const { file, written, found, own } = input;
  inFile(file, written.source, () => refuseAttributes(input));
  const warnings: Warning[] = [];
  const helpers = new Helpers(written.source, ...policy.definitions.values());
  const start = withoutFraming(input, policy);
  const isModule = found.format === 'esm' || isModuleByName(file);
  const kind = isModule ? 'module' : isCommonJs(input, start, policy) ? 'commonJs' : 'script';
  const plain =
    kind === 'commonJs' ? start : await toPlainJavaScript(input, start, isModule, { helpers, warnings }, policy);
  const defined = plain.edited(definitionEdits(plain, definitionsFor(plain, kind, policy)));
  const left = defined === start ? found.edges : edgesLeft(input, defined, policy);

  const { script: served, edges } = serveLoadingCalls(input, defined, left, helpers, policy);
  const { script, addresses } = policy.site
    ? serveAddresses(input, served, helpers)
    : { script: served, addresses: [] };
  return {
    script,
    kind,
    edges,
    helpers,
    addresses,
    warnings: [...edgeWarnings(file, written.source, edges, own), ...warnings],
  };
}
