// Keeps the user's names apart from those that Babel's output uses.
import type * as Babel from '@babel/core';
import { COMMONJS_NAMES } from '../../detect/script/dialect';

type Node = Babel.types.Node;
type ProgramPath = Babel.NodePath<Babel.types.Program>;

export interface NameReport {
  /** A direct `eval` no longer sees what it saw. */
  misleadsEval?: boolean;
}

interface State extends Babel.PluginPass {
  /** The built-in names that the script declares, by the names that stand for them while Babel works. */
  hidden: Map<string, string>;
  /** Each tells whether something that a direct `eval` sees has changed. */
  evalChecks: (() => boolean)[];
}

/** The globals that helpers and rewritten code call on. */
const BUILT_INS = [
  ...'Object Function Array String Number Boolean Symbol RegExp Promise Math Reflect Proxy'.split(' '),
  ...'Map Set WeakMap WeakSet Error TypeError ReferenceError'.split(' '),
];

/** Renames whatever the scope, and leaves keys alone. */
export function renameVariables(t: typeof Babel.types, root: Node, rename: (name: string) => string | undefined): void {
  const skipped = new Set<Node>();
  t.traverseFast(root, (node) => {
    if (t.isObjectProperty(node) && node.shorthand)
      Object.assign(node, { shorthand: false, key: t.cloneNode(node.key) });
    if ('computed' in node && !node.computed) skipped.add('key' in node ? node.key : node.property);
    // A node may stand in two places.
    if (t.isIdentifier(node) && skipped.size < skipped.add(node).size) node.name = rename(node.name) ?? node.name;
  });
}

function hideBuiltIns(program: ProgramPath, { hidden }: State): void {
  // Babel lists the name of every variable of every scope here.
  const declared = BUILT_INS.filter((name) => program.scope.references[name]);
  const standIns = new Map(declared.map((name) => [name, program.scope.generateUid(`own${name}`)]));
  const hideIn = ({ scope }: Babel.NodePath): void => {
    for (const [name, standIn] of standIns) {
      if (!scope.hasOwnBinding(name)) continue;
      scope.rename(name, standIn);
      hidden.set(standIn, name);
    }
  };
  if (standIns.size === 0) return;
  hideIn(program);
  program.traverse({ Scopable: hideIn });
}

/** Gives the user's variables their names back. The script then runs in a function whose parameters hold the real built-ins. */
function restoreBuiltIns(
  { types: t, template }: typeof Babel,
  { node: program, scope }: ProgramPath,
  { hidden }: State,
): void {
  const aliases = new Map(Array.from(hidden.values(), (name) => [name, scope.generateUid(name)]));
  renameVariables(t, program, (name) => hidden.get(name) ?? aliases.get(name));
  // Babel may have made a key or a function's name of one.
  t.traverseFast(program, (node) => {
    if (t.isStringLiteral(node)) node.value = hidden.get(node.value) ?? node.value;
  });
  // A `var` of one of these names starts with the bundle's value.
  const passed = COMMONJS_NAMES.filter((name) => scope.hasOwnBinding(name));
  const values = Array.from(aliases.keys(), (name) => `typeof ${name} === "undefined" ? void 0 : ${name}`);
  const wrap = template.statement(
    `(function (${[...aliases.values(), ...passed]}) { %%body%% }).call(${['this', ...values, ...passed]});`,
  );
  program.body = [wrap({ body: program.body })];
}

function watchEval(program: ProgramPath, { evalChecks }: State): void {
  if (!program.scope.hasGlobal('eval')) return;
  program.traverse({
    CallExpression(call) {
      if (!call.get('callee').isIdentifier({ name: 'eval' })) return;
      for (const [name, { identifier }] of Object.entries(call.scope.getAllBindings()))
        evalChecks.push(() => identifier.name !== name);
      const around = call.getFunctionParent()?.node;
      const { type, async, generator } = around ?? {};
      // Each of these becomes a function with a `this` and `arguments` of its own.
      if (around && (type === 'ArrowFunctionExpression' || async || generator))
        evalChecks.push(() => around.type !== type || around.async !== async || around.generator !== generator);
    },
  });
}

export function guardNames(api: typeof Babel): Babel.PluginObj<State> {
  return {
    visitor: {},
    pre({ path }) {
      Object.assign(this, { hidden: new Map(), evalChecks: [] });
      watchEval(path, this);
      hideBuiltIns(path, this);
    },
    post({ path, metadata }) {
      if (this.hidden.size > 0) restoreBuiltIns(api, path, this);
      (metadata as NameReport).misleadsEval = this.evalChecks.some((hasChanged) => hasChanged());
    },
  };
}
