// Transforms turn any language into JavaScript and leave the file's name as it was. Parsers tell whether one has.
import type { AnyNode } from 'acorn';
import { isFunction, isName } from '../detect/script/nodes';
import type { Script } from '../detect/script/script';

import { javascript } from './javascript';
import type { Language } from './language';
import { Source } from './source';
import { tsx, typescript } from './typescript';

function holds(test: () => unknown): boolean {
  try {
    return Boolean(test());
  } catch {
    return false;
  }
}

function isModule(script: Script): boolean {
  if (!/\b(?:im|ex)port\b/.test(script.source) || !script.edges().esm) return false;
  script.checkSyntax();
  return true;
}

function isAction(node: AnyNode): boolean {
  return node.type === 'CallExpression' || isFunction(node) || isName(node, 'module', 'exports');
}

/** A word, a list of numbers or a few lines of YAML are valid JavaScript too, but they do nothing. */
function isProgram(script: Script): boolean {
  if (!script.isCommonJs()) return isModule(script);
  const hasLabel = script.tree().program.body.some(({ type }) => type === 'LabeledStatement');
  return !hasLabel && script.firstNode(isAction) !== undefined;
}

/** A component's markup may pass for JSX. */
function isCompilerOutput(script: Script): boolean {
  if (script.isCommonJs() || isModule(script)) return true;
  return !script.tree().program.body.some((node) => 'expression' in node && /^JSX/.test(Object(node.expression).type));
}

/** A text that transforms may have made of a file in `language`. `changed` says that one is known to have. */
export function transformedSource(text: string, language: Language, maxNesting: number, changed = false): Source {
  const isAsNamed = language.dialect || (language.lowering === 'value' && holds(() => [JSON.parse(text.trimStart())]));
  const isCompiled = changed && language.lowering === 'needsTransform';
  for (const candidate of isAsNamed ? [] : isCompiled ? [javascript, typescript, tsx] : [javascript]) {
    const source = new Source(text, candidate, maxNesting);
    const { script } = source;
    if (script && holds(() => (isCompiled ? isCompilerOutput : isProgram)(script))) return source;
  }
  return new Source(text, language, maxNesting);
}
