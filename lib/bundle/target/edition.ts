// Brings finished CommonJS down to an older edition of the language.
import type { AnyNode } from 'acorn';
import { isCallOf } from '../../detect/script/nodes';
import type { Script } from '../../detect/script/script';
import { badOption, failure, placeIn, warningAt } from '../../errors';
import type { Edition } from '../../policy';
import { locator } from '../../position';
import type { Warning } from '../../types';
import { faultIn, markOf } from './syntax';
import { askBabel } from './threads';

const NEWEST = 2026;
export const EDITION_NAMES = `es5, es2015 to es${NEWEST}, or esnext`;

/** Finds a node in a file as its author or its transforms wrote it. The offset is -1 if there is none. */
export type FindPlace = (matches: (node: AnyNode) => boolean) => { file: string; source: string; offset: number };

/** Gives nothing for the newest. */
export function editionNamed(name: unknown): Edition | undefined {
  const number = Number(/^es(\d+)$/i.exec(String(name))?.[1]);
  const edition = number === 6 ? 2015 : number;
  if (edition === 5 || (edition >= 2015 && edition <= NEWEST)) return edition;
  if (!/^esnext$/i.test(String(name))) throw badOption('target', EDITION_NAMES, name);
  return undefined;
}

export function isOfEdition({ source }: Script, edition: Edition): boolean {
  return !faultIn(source, edition);
}

export async function toEdition(
  script: Script,
  edition: Edition,
  find: FindPlace,
  isLenient = false,
): Promise<{ script: Script; warnings: Warning[] }> {
  const answer = await askBabel({ source: script.source, edition, sourceMaps: script.map !== undefined, isLenient });
  if ('refusal' in answer) {
    const { refusal, mark } = answer;
    const { file, source, offset } = find((node) => mark !== undefined && markOf(node) === mark);
    throw failure(
      'CANNOT_LOWER',
      `Cannot lower ${file} to es${edition}: ${mark ? `${mark} has no form there` : refusal}`,
      { ...placeIn(file, source, offset), cure: 'Write it another way, such as with BigInt(), or raise the target.' },
    );
  }
  const compiled = script.compiled(answer.code, answer.map);
  if (!answer.misleadsEval) return { script: compiled, warnings: [] };
  const { file, source, offset } = find((node) => isCallOf(node, 'eval'));
  const text = `calls eval, whose text sees other variables or another this in es${edition}; pass it what it needs through new Function`;
  return { script: compiled, warnings: [warningAt('DIRECT_EVAL', file, locator(source)(offset), text)] };
}
