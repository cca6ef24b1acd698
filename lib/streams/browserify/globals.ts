// browserify gives a file `process`, `Buffer` and the like with a transform that parses it again, and only up to ES2020.
// That transform still decides and writes everything here, but it is shown a sketch of the file: its uses of globals.
import { isRecord } from '../../collections';
import type { Reference } from '../../detect/reader/code';
import { readCode } from '../../detect/reader/read';
import { splitMapComment, type SourceMap } from '../../lower/mapped-text';
import type { TransformSpec } from '../../transform/types';
import type { LastStage, Sketch } from '../../walk/extensions';
import type { WalkOptions } from '../../walk/options';

const NODE_GLOBALS = ['process', 'global', 'Buffer', 'setImmediate', 'clearImmediate', '__filename', '__dirname'];
/** What the transform takes off. */
const OPENING = /^\ufeff?(?:#![^\n]*\n)?/;
const FIRST = '/*<*/';
const LAST = '/*>*/';

function statementFor({ name, member, assigned }: Reference): string {
  return member === undefined ? `${name}${assigned ? ' = 0' : ''};` : `${name}[${JSON.stringify(member)}];`;
}

/** The map that the transform makes for a file without one shows the text that it was given. */
function withContentRestored(output: string, restore: (text: string) => string): string {
  const start = output.lastIndexOf('base64,') + 'base64,'.length;
  const map: SourceMap | undefined = splitMapComment(output, true).map;
  if (!map?.sourcesContent) return output;
  map.sourcesContent = map.sourcesContent.map((text) => text && restore(text));
  return output.slice(0, start) + Buffer.from(JSON.stringify(map)).toString('base64');
}

export class NodeGlobals implements LastStage {
  readonly identity: unknown;
  private readonly names: string[];
  private readonly sign: RegExp;

  constructor(private readonly options: WalkOptions) {
    const more = isRecord(options.insertGlobalVars) ? Object.keys(options.insertGlobalVars) : [];
    this.names = [...NODE_GLOBALS, ...more.map((name) => name.split('.')[0])];
    this.identity = [this.names, options.insertGlobals, options.detectGlobals];
    this.sign = new RegExp(this.names.map((name) => name.replace(/\W/g, '\\$&')).join('|'));
  }

  isStage(spec: TransformSpec): boolean {
    return Array.isArray(spec) && typeof spec[0] === 'function' && spec[0].name === 'globalTr';
  }

  usesIn(source: string): string[] {
    const { insertGlobals, detectGlobals } = this.options;
    if (detectGlobals === false || insertGlobals || !this.sign.test(source)) return [];
    // The transform also wraps a file that uses a name ahead of its declaration.
    const { references } = readCode(source.replace(OPENING, ''), false, this.names, true);
    return [...new Set(references.map(statementFor))];
  }

  sketch(source: string, uses: string[]): Sketch | undefined {
    const { insertGlobals, detectGlobals, debug } = this.options;
    if (detectGlobals === false) return undefined;
    const opening = OPENING.exec(source)?.[0] ?? '';
    const rest = source.slice(opening.length);
    if (uses.length === 0 && !insertGlobals && !opening) return undefined;
    const body = splitMapComment(rest, false).code.trimEnd();
    // Blank lines would take the transform's patterns quadratic time.
    const lines = debug ? '\n;'.repeat(body.split('\n').length - 1) : '';
    const outline = `${FIRST}${uses.join('')}${lines}${LAST}`;
    const restore = (text: string): string => text.replace(outline, () => body);
    const text = opening + outline + rest.slice(body.length);
    const wraps = (output: string): boolean => output.startsWith('(function');
    return { text, fill: (output) => restore(debug && wraps(output) ? withContentRestored(output, restore) : output) };
  }
}
