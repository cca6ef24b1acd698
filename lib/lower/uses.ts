// What SWC's output does with its imports. It prints one statement to a line and indents evenly, so this takes no tree.
import { remember } from '../collections';
import { endOfLine } from '../detect/characters';
import { textOfLiteral } from './header';

/** What the code reads from the variable of one import. */
export interface Uses {
  names: Set<string>;
  /** It is used as a whole. */
  whole: boolean;
}

const VARIABLE = String.raw`_(?<![\w$]_|[^.]\._)[\w$\u0080-\uffff]*`;
const MEMBER = String.raw`(?:\.([\w$\u0080-\uffff]+)|\[("(?:[^"\\\n]|\\.)*")\])?`;
const USE = new RegExp(`(${VARIABLE})${MEMBER}`, 'g');
const USE_WITHOUT_PLAIN_NAME = new RegExp(String.raw`(${VARIABLE})(?![\w$\u0080-\uffff]|\.(?!default))${MEMBER}`, 'g');
const DEFERS = /=>|\bfunction\b/;
const OPENS_METHOD = /^(?!(?:\} )?(?:else )?(?:if|for|while|switch|catch|with)\b).*\) ?\{$/;
const OPENS_CLASS = /\bclass\b.*\{$/;

/** Without `everyName`, it is only sure to list `default`, which is all that linking needs. */
export function usesIn(
  code: string,
  variables: Pick<ReadonlySet<string>, 'has' | 'size'>,
  everyName = true,
): Map<string, Uses> {
  const found = new Map<string, Uses>();
  if (variables.size === 0) return found;
  const pattern = everyName ? USE : USE_WITHOUT_PLAIN_NAME;
  for (let match; (match = pattern.exec(code));) {
    const { 1: variable, 2: name, 3: quoted } = match;
    if (!variables.has(variable)) continue;
    const uses = remember(found, variable, () => ({ names: new Set<string>(), whole: false }));
    if (name || quoted) uses.names.add(name ?? textOfLiteral(quoted));
    else uses.whole = true;
  }
  return found;
}

/** The lines that run while the module loads: not those in functions, methods or the fields of instances. */
export function loadTimeCode(code: string): string {
  const lines: string[] = [];
  let classIndent = -1;
  for (let at = 0; at < code.length;) {
    let end = endOfLine(code, at);
    const line = code.slice(at, end).trimStart();
    const indent = end - at - line.length;
    if (indent <= classIndent) classIndent = -1;
    const isMember = classIndent >= 0 && indent === classIndent + 4 && !line.startsWith('static ');
    const deferred =
      isMember || (OPENS_METHOD.test(line.slice(0, 500)) && !DEFERS.test(line) && !OPENS_CLASS.test(line))
        ? 0
        : line.search(DEFERS);
    lines.push(deferred < 0 ? line : line.slice(0, deferred));
    if (deferred >= 0) {
      const outdent = new RegExp(`\\n {0,${indent}}[^ \\n]`, 'g');
      outdent.lastIndex = end;
      end = outdent.exec(code)?.index ?? code.length;
    } else if (classIndent < 0 && OPENS_CLASS.test(line)) classIndent = indent;
    at = end + 1;
  }
  return lines.join('\n');
}
