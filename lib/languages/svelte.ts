import { isTopLevel, readTags } from '../detect/markup/tags';
import { TemplateReader } from '../detect/markup/template';
import { componentLanguage, outlineOfComponent } from './component';

export const svelte = componentLanguage('Svelte', '.svelte', (source, languages) => {
  const template = new TemplateReader(source);
  template.markup(0);
  const tags = readTags(template.blanked(), { selfClosing: true });
  return outlineOfComponent({ source, tags, compiles: isTopLevel, calls: template.calls }, languages);
});
