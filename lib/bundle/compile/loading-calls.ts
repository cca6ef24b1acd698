// Calls that only Node or a bundler can serve, rewritten to plain imports or to the bundle's `require`.
import type { AnyNode, CallExpression, ImportDeclaration, Program } from 'acorn';
import { RequireFunctions } from '../../detect/script/create-require';
import { isImportMeta, isMember, isName, stringOf } from '../../detect/script/nodes';
import { contextPattern, globsPattern } from '../../detect/script/patterns';
import { scopeOf } from '../../detect/script/scopes';
import type { Script } from '../../detect/script/script';
import { insertion, type Edit } from '../../edits';
import { follows, type Policy } from '../../policy';
import type { Match } from '../../resolve/glob';
import type { Edge, GlobsPattern } from '../../types';
import { asOperand } from '../define';
import { declares, type Helpers } from '../helpers';
import type { ScriptFile } from '../types';

/** What webpack's `require.context` gives. It is ES5, as a script that uses it may be. */
const CONTEXT = declares(`(ids, lazy, loadById) {
  function resolve(name) {
    if ({}.hasOwnProperty.call(ids, name)) return ids[name];
    var error = new Error("Cannot find module '" + name + "'");
    error.code = "MODULE_NOT_FOUND";
    throw error;
  }
  function load(name) { return loadById(resolve(name)); }
  var context = lazy ? function (name) { return Promise.resolve(name).then(load); } : load;
  context.keys = function () { return Object.keys(ids); };
  context.resolve = resolve;
  return context;
}`);

/** Adds the statements for eager matches to `imports`. */
function globObject({ options }: GlobsPattern, matches: Match[], helpers: Helpers, imports: string[]): string {
  const pick =
    typeof options.import === 'string' && options.import !== '*' ? options.import : options.as ? 'default' : undefined;
  const member = pick === undefined ? '' : `[${JSON.stringify(pick)}]`;
  const valueOf = (specifier: string): string => {
    if (!options.eager) return `() => import(${specifier})${member && `.then((all) => all${member})`}`;
    const variable = helpers.name(`match${imports.length}`);
    imports.push(`import * as ${variable} from ${specifier};`);
    return variable + member;
  };
  return `{ ${matches.map(({ id, name }) => `${JSON.stringify(name)}: ${valueOf(JSON.stringify(id))}`).join(', ')} }`;
}

function contextCall(call: CallExpression, matches: Match[], helpers: Helpers): string {
  const ids = JSON.stringify(Object.fromEntries(matches.map(({ id, name }) => [name, id])));
  const isLazy = (stringOf(call.arguments[3]) ?? 'sync') !== 'sync';
  return `${helpers.use('context', CONTEXT)}(${ids}, ${isLazy}, ${helpers.loaderOf(matches.map(({ id }) => id))})`;
}

function importsIn({ body }: Program): ImportDeclaration[] {
  return body.filter((node) => node.type === 'ImportDeclaration');
}

/** Node's `module` has no place in a bundle, and `createRequire` no longer needs it. */
function idleImportsOfModule(script: Script, edits: Edit[]): ImportDeclaration[] {
  const isReplaced = (node: AnyNode): boolean => edits.some(({ start, end }) => start <= node.start && node.end <= end);
  const statements = script
    .tree()
    .program.body.filter((node) => 'source' in node && /^(?:node:)?module$/.test(stringOf(node.source) ?? ''));
  if (!statements.every((node) => node.type === 'ImportDeclaration')) return [];
  const names = statements.flatMap(({ specifiers }) => specifiers.map(({ local }) => local.name));
  const isUse = (node: AnyNode, [, statement]: AnyNode[]): boolean =>
    isName(node.type === 'ExportSpecifier' ? node.local : node, ...names) &&
    statement.type !== 'ImportDeclaration' &&
    !isReplaced(node);
  const isExported = script
    .tree()
    .program.body.some(
      (node) => node.type === 'ExportNamedDeclaration' && node.specifiers.some(({ local }) => isName(local, ...names)),
    );
  return isExported || script.firstNode(isUse) ? [] : statements;
}

/** For `import.meta.glob`, `require.context`, `createRequire`, and a `require` of a computed path. */
export function serveLoadingCalls(
  { written, own, unparsed, project }: ScriptFile,
  script: Script,
  edges: Edge[],
  helpers: Helpers,
  policy: Policy,
): { script: Script; edges: Edge[] } {
  const matched = edges.filter((edge) => edge.kind === 'glob' && edge.via === 'require' && follows(policy, edge, own));
  if (matched.length === 0 && !written.mayUse(own ? 'computedEdge' : 'indirectEdge')) return { script, edges };
  const tree = script.tree();
  const requires = new RequireFunctions(tree, script.source);
  const servesGlobs = policy.follow.has('glob') && own && !unparsed;
  const edits: Edit[] = [];
  const imports: string[] = [];
  let createsRequire = false;
  tree.walk((node, ancestors) => {
    if (node.type !== 'CallExpression') return;
    const replace = ({ start, end }: AnyNode, text: string): void => void edits.push({ start, end, text });
    if (isImportMeta(node.callee, 'glob', 'globEager')) {
      const pattern = servesGlobs && globsPattern(node);
      const matches = pattern && project.matches(pattern);
      if (matches) replace(node, asOperand(globObject(pattern, matches, helpers, imports), node, ancestors));
    } else if (isMember(node.callee, ['require'], 'context')) {
      const pattern = servesGlobs && contextPattern(node);
      const matches = pattern && project.matches(pattern);
      if (matches) replace(node, contextCall(node, matches, helpers));
    } else if (requires.baseOf(node, ancestors) === 'here') {
      createsRequire = true;
      replace(
        node,
        helpers.loaderOf([...edges.filter(({ kind }) => kind === 'require'), ...matched].map(({ id }) => id)),
      );
    } else if (matched.length > 0 && isName(node.callee, 'require') && stringOf(node.arguments[0]) === undefined) {
      if (!scopeOf('require', ancestors)) replace(node.callee, helpers.loaderOf(matched.map(({ id }) => id)));
    }
  });
  const idle = createsRequire ? idleImportsOfModule(script, edits) : [];
  if (imports.length > 0) edits.push(insertion(importsIn(tree.program).at(-1)?.end ?? 0, `;${imports.join('')}`));
  return {
    script: script.edited([...edits, ...idle.map(({ start, end }) => ({ start, end, text: ';' }))]),
    edges: edges.filter(({ id }) => !idle.some(({ source }) => source.value === id)),
  };
}
