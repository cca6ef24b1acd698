import type { Annotation } from '../../detect/script/annotations';
import { looksLikePath } from '../../detect/script/assets';
import type { AssetReference, Edge, EdgeKind } from '../../types';
import { MODULE_EXTENSIONS } from '../javascript';
import { namesModule, type AssetOptions, type Language, type Languages } from '../language';
import { coffeeArguments, coffeeString, coffeeTokens, isCoffeeRequire, type CoffeeString } from './tokens';

function coffeeEdges(source: string): Edge[] {
  if (!/\b(?:require|import|export)\b/.test(source)) return [];
  const tokens = coffeeTokens(source);
  const edges: Edge[] = [];
  const add = (literal: CoffeeString | undefined, kind: EdgeKind): void => {
    if (literal) edges.push({ id: literal.value, kind, offset: literal.offset });
  };
  tokens.forEach((token, index) => {
    if (token[0] === 'IMPORT' || token[0] === 'FROM') add(coffeeString(tokens[index + 1]), 'import');
    else if (token[0] === 'DYNAMIC_IMPORT') add(coffeeArguments(tokens, index + 1)[0], 'dynamic');
    else if (!isCoffeeRequire(token)) return;
    else if (tokens[index + 1]?.[0] !== '.') add(coffeeArguments(tokens, index + 1)[0], 'require');
    else if (tokens[index + 2]?.[1] === 'resolve') add(coffeeArguments(tokens, index + 3)[0], 'resolve');
  });
  return edges;
}

function coffeeAssets(source: string, { literals }: AssetOptions, languages: Languages): AssetReference[] {
  const tokens = literals ? coffeeTokens(source) : [];
  return tokens.flatMap((token, index) => {
    const literal = coffeeString(token);
    const isSpecifier =
      /^(?:IMPORT|FROM)$/.test(tokens[index - 1]?.[0]) || /^(?:require|import)$/.test(tokens[index - 2]?.[1]);
    const isPath = literal && looksLikePath(literal.value) && !(isSpecifier && namesModule(literal.value, languages));
    return isPath ? { url: literal.value, offset: literal.offset, guessed: true } : [];
  });
}

function coffeeAnnotations(source: string, packageName: string): Annotation[] {
  const tokens = coffeeTokens(source);
  return tokens.flatMap((token, index) => {
    if (!isCoffeeRequire(token) || coffeeArguments(tokens, index + 1)[0]?.value !== packageName) return [];
    // `require`, `(`, the name and `)` come before the second call, or `(require 'name')` before it.
    const [file, ...keywords] = coffeeArguments(tokens, tokens[index + 4]?.[0] === ')' ? index + 5 : index + 4);
    return file ? { path: file.value, keywords: keywords.map(({ value }) => value), offset: file.offset } : [];
  });
}

export const coffeescript: Language = {
  name: 'CoffeeScript',
  extensions: ['.coffee'],
  format: 'commonJS',
  lowering: 'needsTransform',
  lookup: { tries: ['.coffee', ...MODULE_EXTENSIONS] },
  edges(source) {
    const edges = coffeeEdges(source);
    return { edges, format: edges.some(({ kind }) => kind === 'import') ? 'esm' : 'commonJS' };
  },
  assets: coffeeAssets,
  annotations: coffeeAnnotations,
};
