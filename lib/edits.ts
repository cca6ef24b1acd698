export interface Edit {
  start: number;
  end: number;
  text: string;
}

const LINE_BREAKS = /\r\n|[\r\n\u2028\u2029]/g;

export function insertion(at: number, text: string): Edit {
  return { start: at, end: at, text };
}

/** The edits of a part, for the text in which that part starts at `offset`. */
export function shifted(edits: readonly Edit[], offset: number): Edit[] {
  return edits.map(({ start, end, text }) => ({ start: start + offset, end: end + offset, text }));
}

/** In the order in which they apply. An edit inside another is dropped, and each keeps the line breaks that it replaces. */
export function settleEdits(source: string, edits: readonly Edit[]): Edit[] {
  const reach = ({ start, end }: Edit): number => (start === end ? source.length + 1 : end);
  const settled: Edit[] = [];
  let at = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start || reach(b) - reach(a))) {
    if (edit.start < at) continue;
    const breaks = source.slice(edit.start, edit.end).match(LINE_BREAKS);
    settled.push(breaks ? { ...edit, text: edit.text + breaks.join('') } : edit);
    at = edit.end;
  }
  return settled;
}

/** Lines keep their numbers, so that places stay right. */
export function applyEdits(source: string, edits: readonly Edit[]): string {
  return applySettled(source, settleEdits(source, edits));
}

export function applySettled(source: string, edits: readonly Edit[]): string {
  let result = '';
  let at = 0;
  for (const { start, end, text } of edits) {
    result += source.slice(at, start) + text;
    at = end;
  }
  return result + source.slice(at);
}
