// Only space and comments may come before the front matter.
import { readTags, type Tag } from '../detect/markup/tags';
import { TemplateReader } from '../detect/markup/template';
import { CodeCursor } from '../detect/script/cursor';
import { TYPED_SCRIPT } from '../detect/script/dialect';
import type { Span } from '../detect/style/stylesheet';
import { SourceError } from '../errors';
import { blockAt, componentLanguage, outlineOfComponent } from './component';
import { asFragment } from './javascript';
import { typescript } from './typescript';

const OPENING_FENCE = /^(?:\s|<!--[^]*?-->)*?---/;
const FRONT_MATTER = asFragment(typescript, { globCall: ['Astro', 'glob'] });

/** The script between the two `---` marks. A line of dashes in a string or comment does not end it. */
function frontMatterOf(source: string): Span | undefined {
  const start = OPENING_FENCE.exec(source)?.[0].length;
  if (start === undefined) return undefined;
  const rest = source.slice(start);
  const cursor = new CodeCursor(rest, TYPED_SCRIPT);
  const fences = Array.from(rest.matchAll(/---/g), ({ index }) => index);
  const end = fences.find((index) => cursor.reach(index));
  if (end === undefined) throw new SourceError('The front matter is never closed', start - '---'.length);
  return { start, end: start + end };
}

/** Astro bundles a script that has no attribute but `src`, and a style that is not inline. */
function isBundled({ name, attributes }: Tag): boolean {
  return name === 'style' ? !attributes.has('is:inline') : [...attributes.keys()].every((key) => key === 'src');
}

export const astro = componentLanguage('Astro', '.astro', (source, languages) => {
  const frontMatter = frontMatterOf(source);
  const from = frontMatter ? frontMatter.end + '---'.length : 0;
  const template = new TemplateReader(source, { jsx: true, rawAttribute: 'is:raw' });
  template.markup(from);
  const tags = readTags(template.blanked(from), { selfClosing: true });
  const outline = outlineOfComponent(
    { source, tags, compiles: isBundled, script: typescript, calls: template.calls },
    languages,
  );
  return frontMatter
    ? { ...outline, blocks: [blockAt(source, frontMatter, FRONT_MATTER), ...outline.blocks] }
    : outline;
});
