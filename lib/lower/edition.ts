// Brings finished CommonJS down to an older edition of the language.
import type { AnyNode, Options } from 'acorn';
import { PLAIN_SCRIPT, type Script } from '../detect/script/dialect';
import { checkNesting } from '../detect/script/nesting';
import { stringOf } from '../detect/script/nodes';
import { firstNode } from '../detect/script/parse';
import { badOption, failure, inFile, messageOf, placeIn, type DepstreamError } from '../errors';
import { acorn, acornWalk } from '../libraries';
import { compileDown, compileToEs5 } from './compiler';
import type { Compilation } from './compiler-options';
import { MappedText, identityMap, splitMapComment, type SourceMap } from './mapped-text';
import { EDITIONS, type Edition } from './types';

/** A file as its author or its transforms wrote it, which is where a place points. */
type Written = Omit<Script, 'dialect'> & Partial<Script> & { file: string };

/** Gives nothing for the newest. */
export function editionNamed(name: unknown): Edition | undefined {
  const spelled = String(name).toLowerCase().replace(/^es6$/, 'es2015');
  if (spelled === 'esnext') return undefined;
  const edition = EDITIONS.find((known) => known === spelled);
  if (!edition) throw badOption('target', 'es5, or one of es2015 to es2022', name);
  return edition;
}

function parseAs(code: string, edition: Edition | undefined): AnyNode {
  const ecmaVersion = (edition ? Number(edition.slice(2)) : 'latest') as Options['ecmaVersion'];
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
  if (node.type !== 'Literal') return undefined;
  if (node.regex) return `the regular expression /${node.regex.pattern}/`;
  return node.bigint === undefined ? undefined : `the BigInt literal ${BigInt(node.bigint)}n`;
}

function inexpressible(written: Written, code: string, fault: { pos?: number }, edition: Edition): DepstreamError {
  const { file, source, dialect } = written;
  let [mark, offset] = [undefined as string | undefined, -1];
  try {
    const around = acornWalk().findNodeAround(parseAs(code, undefined), fault.pos ?? 0, (_type, node) =>
      Boolean(markOf(node as AnyNode)),
    );
    mark = around && markOf(around.node as AnyNode);
    if (mark && dialect) offset = firstNode({ ...written, dialect }, (node) => markOf(node) === mark)?.start ?? -1;
  } catch {
    // The parser's own words have to do.
  }
  return failure(
    'CANNOT_LOWER',
    `Cannot lower ${file} to ${edition}: ${mark ? `${mark} has no form there` : messageOf(fault)}`,
    {
      file,
      ...placeIn(file, source, offset),
      cure: 'Write it another way, such as with BigInt() or RegExp(), or raise the target.',
    },
  );
}

/** A string may hold these only from ES2019 on, and SWC leaves them as they are. */
function withEscapedSeparators(text: MappedText): MappedText {
  let { code } = text;
  if (!/[\u2028\u2029]/.test(code)) return text;
  const strings = [...acorn().tokenizer(code, { ecmaVersion: 'latest' })].filter(({ type }) => type.label === 'string');
  const escape = (literal: string): string =>
    literal.replace(/\\[^]|[\u2028\u2029]/g, (mark) =>
      mark.length > 1 ? mark : `\\u${mark.charCodeAt(0).toString(16)}`,
    );
  const parts = strings.flatMap(({ start, end }, index) => [
    code.slice(strings[index - 1]?.end ?? 0, start),
    escape(code.slice(start, end)),
  ]);
  code = parts.join('') + code.slice(strings.at(-1)?.end ?? 0);
  return new MappedText(code, text.map);
}

/** Code that is of the edition already stays as it is, so a polyfill's own `typeof` is never rewritten. */
export async function toEdition(
  written: Written,
  lowered: string,
  edition: Edition,
  sourceMap: boolean,
): Promise<string> {
  const { file, maxNesting } = written;
  const { code, map } = splitMapComment(lowered, sourceMap);
  if (!faultIn(code, edition)) return lowered;
  inFile(file, code, () => checkNesting({ source: code, dialect: PLAIN_SCRIPT, maxNesting }));
  const compilationOf = (source: string, inputMap?: SourceMap): Compilation => ({
    file,
    source,
    dialect: PLAIN_SCRIPT,
    maxNesting,
    esm: false,
    compilerOptions: {},
    sourceMap,
    inputMap,
  });
  const inputMap = sourceMap ? (map ?? identityMap(file, code)) : undefined;
  let compiled = await compileDown(compilationOf(code, inputMap), edition === 'es5' ? 'es2015' : edition);
  if (edition === 'es5')
    compiled = withEscapedSeparators(await compileToEs5(compilationOf(compiled.code, compiled.map)));
  const fault = faultIn(compiled.code, edition);
  if (fault) throw inexpressible(written, compiled.code, fault, edition);
  return String(compiled);
}
