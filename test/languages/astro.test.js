'use strict';
const t = require('tap');
const mdeps = require('depstream');
const { localImportsIn, specifiersOf } = require('../support/languages');
const { project, collect, failureOf } = require('../support/project');

t.test("the edges are those of the compiler's output and of the scripts that it hoists", async (t) => {
  const { transform } = await import('@astrojs/compiler');
  for (const source of [
    "---\nimport A from './a.astro';\nconst rule: string = `\n---\n`;\nif (!rule) return Astro.redirect('/');\nawait import('./b');\n---\n<A />",
    "<!-- note -->\n---\nimport './a'\n---\n<p>it's import('./no')</p><script>import b from './b'; b(1 as number)</script>",
    "<ul>{items.map((item) => <li class={item}>don't <br> {import('./a')}</li>)}</ul>{a < b ? '<script>' : ''}<script src='./b.ts'></script>",
    "<script is:inline>import('./no')</script><pre is:raw>{ <b>import('./no')</b></pre><a title='{' href=`/${a}`>x</a><script>import './a'</script>",
  ]) {
    const { code, scripts } = await transform(source);
    const hoisted = scripts.flatMap((script) => script.src || localImportsIn(script.code));
    t.same(specifiersOf(source, 'astro'), [...new Set([...localImportsIn(code), ...hoisted])].sort(), source);
  }
});

t.test('Astro.glob, styles, and the place of an error', async (t) => {
  const at = project({
    'a.astro': "---\nawait Astro.glob('./posts/*.md')\n---\n<style lang='scss'>@use 'theme';</style>",
    'posts/one.md': '',
    '_theme.scss': '',
    'bad.astro': '---\n\nconst a: = 1\n---',
    'open.astro': "\n---\nimport './a.astro'\n<p/>",
  });
  const walk = (name) => collect(mdeps(at(name), { all: true }));
  t.same(at.names(await walk('a.astro')), ['a.astro', 'posts/one.md', '_theme.scss']);
  t.match(await failureOf(walk('bad.astro')), { code: 'PARSE_ERROR', line: 3, column: 10 });
  t.match(await failureOf(walk('open.astro')), { code: 'PARSE_ERROR', line: 2, column: 1 });
});
