import { isTopLevel, readTags, type Tag } from '../detect/markup/tags';
import { TemplateReader } from '../detect/markup/template';
import type { Span } from '../detect/style/stylesheet';
import { SourceError } from '../errors';
import { componentLanguage, outlineOfComponent } from './component';
import { linkAt } from './markup';

const CODE_OR_MUSTACHE = /<!--[^]*?(?:-->|$)|<(script|style)(?:\s[^>]*)?(?<!\/)>[^]*?(?:<\/\1|$)|\{\{[^]*?(?:\}\}|$)/g;
const MAY_LOAD = /\b(?:require|import)\b/;

/** `{{ a <b }}` holds no tag. */
function withoutMustaches(source: string): string {
  return source.replace(CODE_OR_MUSTACHE, (text) =>
    text.startsWith('{{') && text.endsWith('}}') ? `{{${'_'.repeat(Math.max(0, text.length - 4))}}}` : text,
  );
}

/** The calls in bound attributes, as in `:src="require('./a.png')"`. */
function callsIn({ attributes }: Tag): Span[] {
  return [...attributes].flatMap(([name, { value, offset }]) => {
    if (!/^(?:[:@]|v-)/.test(name) || !MAY_LOAD.test(value)) return [];
    const reader = new TemplateReader(value);
    try {
      for (let at = 0; at < value.length;) at = reader.code(at);
    } catch (error) {
      if (error instanceof SourceError) error.offset += offset;
      throw error;
    }
    return reader.calls.map(({ start, end }) => ({ start: offset + start, end: offset + end }));
  });
}

export const vue = componentLanguage('Vue', '.vue', (source, languages) => {
  const tags = readTags(withoutMustaches(source), { selfClosing: true });
  const outline = outlineOfComponent({ source, tags, compiles: isTopLevel, calls: tags.flatMap(callsIn) }, languages);
  // The template and custom blocks may lie in files of their own.
  const others = tags.filter((tag) => !tag.parent && tag.name !== 'script' && tag.name !== 'style');
  return {
    ...outline,
    edges: [
      ...outline.edges,
      ...others.flatMap((tag) => linkAt(tag.attributes.get('src'), { optional: tag.name !== 'template' })),
    ],
  };
});
