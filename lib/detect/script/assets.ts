import { namesFolder, splitUrl } from '../../paths';
import type { AssetReference } from '../../types';
import type { Script } from './script';
import { isImportMeta, isName, stringOf } from './nodes';
import { edgeOfNode } from './tree-edges';

// `a.b?.c` is no address.
const ENDS_IN_EXTENSION = /\.\w{1,11}(?:['"`#]|\?(?![.?]))/;
const ENDS_UNLIKE_SCRIPT = new RegExp(String.raw`(?!\.[cm]?[jt]sx?\b)${ENDS_IN_EXTENSION.source}`);
const LONGEST_PATH = 1024;

export function looksLikePath(text: string): boolean {
  if (text.length > LONGEST_PATH || /[\n\r\t<>|*"{}\\]|^\s/.test(text)) return false;
  const { pathname } = splitUrl(text);
  return /[^/.\s]\.(?:[a-z][a-z\d]{0,10}|3gp)$/i.test(pathname);
}

/** `namesCode` tells the specifiers of modules, which are no assets. */
export function scriptAssets(
  script: Script,
  { literals, skipsScripts }: { literals?: boolean; skipsScripts?: boolean },
  namesCode: (specifier: string) => boolean,
): AssetReference[] {
  const { source } = script;
  const mayHoldPath = literals && (skipsScripts ? ENDS_UNLIKE_SCRIPT : ENDS_IN_EXTENSION).test(source);
  if (!mayHoldPath && !(source.includes('URL') && script.mayUse('importMeta'))) return [];
  const found = new Map<number, AssetReference>();
  // Children come first, so a literal's parent can correct the guess.
  script.tree().walk((node, ancestors) => {
    const text = stringOf(node);
    if (literals && text && looksLikePath(text))
      found.set(node.start, { url: text, offset: node.start, guessed: true });
    if (node.type === 'NewExpression' && isName(node.callee, 'URL') && isImportMeta(node.arguments[1], 'url')) {
      const url = stringOf(node.arguments[0]);
      const offset = node.arguments[0].start;
      if (url && !namesFolder(url)) found.set(offset, { url, offset });
    } else {
      const edge = edgeOfNode(node, ancestors);
      if (edge && namesCode(edge.id)) found.delete(edge.offset);
    }
  });
  return [...found.values()];
}
