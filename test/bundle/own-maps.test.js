'use strict';
const { SourceMap } = require('node:module');
const t = require('tap');
const ts = require('typescript');
const { ROUTES } = require('../support/bundles');
const { project, installed, shell } = require('../support/project');

const ORIGINAL = "type A = 1;\n\nconst word: string = 'here!' ?? '';\nconsole.log(word);\nexport {};\n";

t.test("a file's own source map is followed in every usual form", async (t) => {
  for (const module of ['commonjs', 'esnext']) {
    const compilerOptions = { module, target: 'esnext', sourceMap: true };
    const { outputText, sourceMapText } = ts.transpileModule(ORIGINAL, { compilerOptions });
    const code = outputText.slice(0, outputText.indexOf('//#'));
    const bare = { ...JSON.parse(sourceMapText), sources: ['../src/a.ts'] };
    const full = { ...bare, sourcesContent: [ORIGINAL] };
    const inline = (map) => `data:application/json;charset=utf-8;base64,${btoa(JSON.stringify(map))}`;
    const forms = {
      inline: [`//# sourceMappingURL=${inline(full)}`],
      'inline, without contents': [`//# sourceMappingURL=${inline(bare)}\n`],
      encoded: [`//@ sourceMappingURL=data:application/json,${encodeURIComponent(JSON.stringify(bare))}`],
      'in a block comment': ['/*# sourceMappingURL=a.js.map */', { 'lib/a.js.map': full }],
      'before another comment': ['//# sourceMappingURL=a%20b.map\n//# debugId=1', { 'lib/a b.map': bare }],
      'in another folder': ['//# sourceMappingURL=maps/a.map', { 'lib/maps/a.map': { ...bare, sourceRoot: '..' } }],
    };
    for (const [form, [comment, more]] of Object.entries(forms)) {
      const at = project({ ...installed('depstream'), 'lib/a.js': code + comment, 'src/a.ts': ORIGINAL, ...more });
      const { code: bundle } = await ROUTES['browser-pack'](at('lib/a.js'), {
        debug: true,
        basedir: at.dir,
        target: form === 'inline' ? 'es5' : undefined,
      });
      const others = form.includes('folder')
        ? [shell('browserify -d -p depstream/browserify lib/a.js', at.dir).stdout]
        : [];
      for (const lines of [bundle, ...others].map((text) => text.trimEnd().split('\n'))) {
        const payload = JSON.parse(atob(lines.at(-1).split('base64,')[1]));
        const line = lines.findIndex((text) => text.includes('here!'));
        const { originalSource, originalLine } = new SourceMap(payload).findEntry(line, lines[line].indexOf('here!'));
        t.same(
          [originalSource, originalLine, payload.sourcesContent.at(-1)],
          ['src/a.ts', 2, ORIGINAL],
          `${module}, ${form}`,
        );
      }
    }
  }
});

t.test('a map without contents pulls no other kind of file into the bundle', async (t) => {
  const at = project({
    'a.mjs': '1\n//# sourceMappingURL=a.map',
    'a.map': { version: 3, sources: ['.env'], names: [], mappings: 'AAAA' },
    '.env': 'SECRET=1',
  });
  const { code } = await ROUTES['browser-pack'](at('a.mjs'), { debug: true });
  t.notMatch(atob(code.split('base64,').at(-1).trim()), /SECRET/);
});
