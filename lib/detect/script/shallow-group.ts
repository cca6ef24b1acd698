// Most brackets hold little. The regular expression engine passes over those several times faster than a loop.

export const GROUP_DEPTH = 8;
export const LONGEST_GROUP = 4000;

/** Stands after the last statement, which then ends as the others do. */
export const END_OF_SOURCE = '\n/*';

// No two choices start alike, so a failure costs no more than a match.
const PLAIN = String.raw`[^()[\]{}'"\x60/]*`;
const INERT = [
  String.raw`'[^'\\\r\n]*(?:\\.[^'\\\r\n]*)*'`,
  String.raw`"[^"\\\r\n]*(?:\\.[^"\\\r\n]*)*"`,
  String.raw`\x60[^\x60\\$]*(?:(?:\\[^]|\$(?!\{)|\$\{[\w$. ]*\})[^\x60\\$]*)*\x60`,
  String.raw`//.*[\r\n]`,
  // A division between spaces, or the slash of a tag.
  String.raw`/(?:(?= )(?<=[\w)\]] /)|(?=[\w.]+>)(?<=</)|>(?<=[\w\s"'}<]/>))`,
].join('|');

const BLOCK_COMMENT = String.raw`|/\*[^*]*\*+(?:[^/*][^*]*\*+)*/`;

function contentsOf(depth: number, comment = BLOCK_COMMENT): string {
  const group = depth > 0 ? String.raw`|[([{]${contentsOf(depth - 1)}[)\]}]` : '';
  return `${PLAIN}(?:(?:${INERT}${comment}${group})${PLAIN})*`;
}

/**
 * Code whose brackets are at most `GROUP_DEPTH` deep and that has no doubtful slash. It ends before a closing bracket,
 * a line that starts a statement, or a comment, which is quicker to skip by hand.
 */
export const SHALLOW_CODE = new RegExp(
  String.raw`${contentsOf(GROUP_DEPTH - 1, '')}(?=[)\]}]|\n[ \t]*(?:(?:export|const|let|import|interface|return) |/\*))`,
  'y',
);
