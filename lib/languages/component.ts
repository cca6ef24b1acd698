import type { Tag } from '../detect/markup/tags';
import { inSourceOrder } from '../detect/script/tree-edges';
import type { Span } from '../detect/style/stylesheet';
import { SourceError } from '../errors';
import type { Edge } from '../types';
import { MODULE_EXTENSIONS, anyScript, asFragment, javascript } from './javascript';
import type { Block, Language, Languages, Outline } from './language';
import { assetsOf, blockIn, languageIn, linksOf } from './markup';

export interface Component {
  source: string;
  tags: Tag[];
  /** Whether the component's compiler takes in a `script` or `style` tag; other tags are left to the browser. */
  compiles(tag: Tag): boolean;
  /** The language of a script that names none. */
  script?: Language;
  /** The calls in its template that may load a file. */
  calls: Span[];
}

const EXPRESSION = asFragment(anyScript);

/** What the component languages share. */
export function componentLanguage(name: string, extension: string, outline: Language['outline']): Language {
  return {
    name,
    extensions: [extension],
    format: 'markup',
    lowering: 'needsTransform',
    lookup: { tries: [...MODULE_EXTENSIONS, extension, '.coffee'] },
    outline,
  };
}

export function blockAt(source: string, { start, end }: Span, language: Language = EXPRESSION): Block {
  return { source: source.slice(start, end), language, offset: start };
}

export function outlineOfComponent(
  { source, tags, compiles, script, calls }: Component,
  languages: Languages,
): Outline {
  const blocks = calls.map((call) => blockAt(source, call));
  const edges: Edge[] = [];
  for (const tag of tags) {
    // `<Script>` is some other component.
    const language = source.startsWith(tag.name, tag.start + 1) ? languageIn(tag, languages) : undefined;
    const compiled = language !== undefined && compiles(tag);
    if (compiled && !tag.closed) throw new SourceError(`<${tag.name}> is never closed`, tag.start);
    if (compiled)
      blocks.push(...blockIn(source, tag, asFragment(language === javascript ? (script ?? language) : language)));
    // The server decides what the other addresses mean.
    for (const edge of linksOf(tag, languages))
      if (!edge.id.includes('{')) edges.push(compiled ? edge : { ...edge, optional: true });
  }
  return {
    blocks: inSourceOrder(blocks),
    edges,
    assets: () => tags.flatMap((tag) => assetsOf(tag, languages)).filter(({ url }) => !/[{`]/.test(url)),
  };
}
