import { getOwn } from '../collections';
import { nearestOf, usageError } from '../spelling';
import type { Session } from './command';
import { QUESTIONS } from './graph-answers';
import { hasPipedRows } from './graph-entries';
import type { Question } from './graph-question';

const PICTURES = ['dot', 'mermaid', 'html'];

/** What the operands and flags of module-graph ask for. */
export interface GraphRequest {
  name: string;
  question: Question;
  subjects: string[];
  entries: string[];
  /** The last operand was taken for the entry. */
  typed: boolean;
}

export async function readRequest({ operands: [name = '', ...operands], options }: Session): Promise<GraphRequest> {
  const question = getOwn(QUESTIONS, name);
  if (!question) {
    const names = [...Object.keys(QUESTIONS), 'entries'];
    const problem = name ? `Unknown question '${name}'${nearestOf(name, names) || '.'}` : 'Name a question.';
    throw usageError(`${problem} The questions are ${names.join(', ')}`);
  }
  const named = (options.entry ?? []) as string[];
  const takesMany = name === 'dependents';
  if (question.subject && !takesMany && operands.length === 0) throw usageError(`${name} needs ${question.subject}`);
  if (options.json && PICTURES.includes(name)) throw usageError(`${name} has no --json form`);
  if (options.updateBaseline && !options.baseline) throw usageError('--update-baseline needs --baseline FILE');
  if (options.baseline && name !== 'cycles' && name !== 'unused')
    throw usageError('--baseline goes with cycles and unused');
  if (options.cuts && name !== 'cycles') throw usageError('--cuts goes with cycles');
  if (options.possiblyUsed && (name !== 'unused' || options.baseline))
    throw usageError('--possibly-used goes with unused, and takes no baseline');
  const typed = takesMany && operands.length > 1 && named.length === 0 && !options.discover && !(await hasPipedRows());
  const subjects = operands.splice(0, takesMany ? operands.length - Number(typed) : Number(Boolean(question.subject)));
  return { name, question, subjects, entries: [...named, ...operands], typed };
}
