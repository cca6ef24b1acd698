// browserify's transform for globals still decides and writes everything, but it is shown only a file's uses of them.
import { OPENING, type GlobalsTransform, type StandIn } from '../../bundle/packer-globals';
import { isRecord } from '../../collections';
import { mapInUrl, splitMapComment } from '../../source-map';
import type { TransformSpec } from '../../transform/types';
import type { WalkOptions } from '../../walk/options';

const NODE_GLOBALS = ['process', 'global', 'Buffer', 'setImmediate', 'clearImmediate', '__filename', '__dirname'];
const FIRST = '/*<*/';
const LAST = '/*>*/';

/** The map that the transform makes for a file without one shows the text that it was given. */
function withContentRestored(output: string, restore: (text: string) => string): string {
  const start = output.lastIndexOf('base64,') + 'base64,'.length;
  const map = mapInUrl(splitMapComment(output).url);
  if (!map?.sourcesContent) return output;
  map.sourcesContent = map.sourcesContent.map((text) => text && restore(text));
  return output.slice(0, start) + Buffer.from(JSON.stringify(map)).toString('base64');
}

export class NodeGlobals implements GlobalsTransform {
  /** The names whose uses the transform goes by. */
  readonly names: string[];

  constructor(private readonly options: WalkOptions) {
    const { insertGlobals, detectGlobals, insertGlobalVars } = options;
    const more = isRecord(insertGlobalVars) ? Object.keys(insertGlobalVars).map((name) => name.split('.')[0]) : [];
    this.names = detectGlobals === false || insertGlobals ? [] : [...NODE_GLOBALS, ...more];
  }

  matches(spec: TransformSpec): boolean {
    return Array.isArray(spec) && typeof spec[0] === 'function' && spec[0].name === 'globalTr';
  }

  standInFor(source: string, uses: string[]): StandIn | undefined {
    const { insertGlobals, detectGlobals, debug } = this.options;
    if (detectGlobals === false) return undefined;
    const opening = OPENING.exec(source)?.[0] ?? '';
    const rest = source.slice(opening.length);
    if (uses.length === 0 && !insertGlobals && !opening) return undefined;
    const body = splitMapComment(rest).code.trimEnd();
    // Blank lines would take the transform's patterns quadratic time.
    const lines = debug ? '\n;'.repeat(body.split('\n').length - 1) : '';
    const outline = `${FIRST}${uses.join('')}${lines}${LAST}`;
    const restore = (text: string): string => text.replace(outline, () => body);
    const text = opening + outline + rest.slice(body.length);
    const wraps = (output: string): boolean => output.startsWith('(function');
    return { text, fill: (output) => restore(debug && wraps(output) ? withContentRestored(output, restore) : output) };
  }
}
