// Brings finished CommonJS down to an older edition of the language.
import type { AnyNode, Options } from 'acorn';
import { stringOf } from '../../detect/script/nodes';
import type { Script } from '../../detect/script/script';
import { badOption, failure, messageOf, placeIn, warningAt, type DepstreamError } from '../../errors';
import { acorn, acornWalk } from '../../libraries';
import type { Edition } from '../../policy';
import { locator } from '../../position';
import type { Warn } from '../../types';
import { compileDown } from './babel';

const NEWEST = 2026;
export const EDITION_NAMES = `es5, es2015 to es${NEWEST}, or esnext`;

/** Finds a place in the file as its author or its transforms wrote it. */
export type FindPlace = (matches: (node: AnyNode) => boolean) => { file: string; source: string; offset: number };

/** Gives nothing for the newest. */
export function editionNamed(name: unknown): Edition | undefined {
  const number = Number(/^es(\d+)$/i.exec(String(name))?.[1]);
  const edition = number >= 6 && number <= NEWEST - 2009 ? number + 2009 : number;
  if (edition === 5 || (edition >= 2015 && edition <= NEWEST)) return edition;
  if (!/^esnext$/i.test(String(name))) throw badOption('target', EDITION_NAMES, name);
  return undefined;
}

function parseAs(code: string, edition: Edition | 'latest'): AnyNode {
  const ecmaVersion = edition as Options['ecmaVersion'];
  return acorn().parse(code, { ecmaVersion, allowReturnOutsideFunction: true, allowHashBang: true });
}

/** The first syntax that an edition lacks. */
function faultIn(code: string, edition: Edition): { pos?: number } | undefined {
  try {
    return void parseAs(code, edition);
  } catch (error) {
    return error as { pos?: number };
  }
}

/** What tells a node that no compiler can lower from others, before and after compiling. */
function markOf(node: AnyNode): string | undefined {
  if (node.type === 'ImportExpression') return `import() of ${stringOf(node.source) ?? 'a computed path'}`;
  return node.type === 'Literal' && node.bigint !== undefined
    ? `the BigInt literal ${BigInt(node.bigint)}n`
    : undefined;
}

function inexpressible(code: string, fault: { pos?: number }, edition: Edition, find: FindPlace): DepstreamError {
  let mark: string | undefined;
  try {
    const around = acornWalk().findNodeAround(parseAs(code, 'latest'), fault.pos ?? 0, (_type, node) =>
      Boolean(markOf(node as AnyNode)),
    );
    mark = around && markOf(around.node as AnyNode);
  } catch {
    // The parser's own words have to do.
  }
  const { file, source, offset } = find((node) => mark !== undefined && markOf(node) === mark);
  const reason = mark ? `${mark} has no form there` : messageOf(fault);
  return failure('CANNOT_LOWER', `Cannot lower ${file} to es${edition}: ${reason}`, {
    ...placeIn(file, source, offset),
    cure: 'Write it another way, such as with BigInt(), or raise the target.',
  });
}

/** Code that is of the edition already stays as it is. `withMap` gives the script a source map, if it should have one. */
export function toEdition(
  script: Script,
  edition: Edition,
  find: FindPlace,
  warn: Warn,
  withMap = (same: Script) => same,
): Script {
  if (!faultIn(script.source, edition)) return script;
  script.checkNesting();
  const { compiled, misleadsEval } = compileDown(withMap(script), edition);
  const fault = faultIn(compiled.source, edition);
  if (fault) throw inexpressible(compiled.source, fault, edition, find);
  if (misleadsEval) {
    const { file, source, offset } = find(
      (node) => node.type === 'CallExpression' && Object(node.callee).name === 'eval',
    );
    const text = `calls eval, whose text sees other variables or another this in es${edition}; pass it what it needs through new Function`;
    warn(warningAt('DIRECT_EVAL', file, locator(source)(offset), text));
  }
  return compiled;
}
