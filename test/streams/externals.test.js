'use strict';
// What browserify leaves out, and what watchify watches, with the plugin.
const { once } = require('node:events');
const t = require('tap');
const browserify = require('browserify');
const watchify = require('watchify');
const plugin = require('depstream/browserify');
const { project, installed, link, bundleOf, logsOf, failureOf } = require('../support/project');

const FILES = {
  'package.json': { imports: { '#lib': './src/lib/index.ts' } },
  'tsconfig.json': {
    compilerOptions: { paths: { '@/*': ['./src/*'], 'app:*': ['./src/*'], gear: ['./node_modules/kit'] } },
  },
  'src/lib/index.ts': "console.log('the library runs'); export const n: number = 1;",
  'node_modules/kit/package.json': { main: 'main.js', module: 'module.js' },
  'node_modules/kit/main.js': "console.log('the kit runs'); exports.n = 1;",
  'node_modules/kit/module.js': "console.log('the kit runs'); export const n = 1;",
};
const importing = (ids) =>
  `${ids.map((id, index) => `import { n as n${index} } from '${id}';`).join('')} console.log(${ids.map((_id, index) => `n${index}`).join('+')});`;
const SPELLINGS = ['../lib', '../lib/index.js', '@/lib', 'app:lib', '#lib', 'kit', 'gear', '../../node_modules/kit'];

for (const production of [false, true]) {
  const bundler = (at, entry, options) =>
    browserify(entry ?? [], { basedir: at.dir, ...options }).plugin(plugin, { production });

  t.test(`an external goes by its file, however it is named and imported, production ${production}`, async (t) => {
    const at = project({
      ...FILES,
      'src/app/main.ts': "import './inner'; import 'node:events';",
      'src/app/inner.ts': importing(SPELLINGS),
    });
    for (const name of ['./src/lib/index.ts', './src/lib', '@/lib']) {
      const shared = await bundleOf(bundler(at).require(name, { expose: name }).require('kit').require('events'));
      const main = await bundleOf(
        bundler(at, 'src/app/main.ts').external([name, 'kit', 'events'], { basedir: at.dir }),
      );
      t.notMatch(main, /runs|setMaxListeners/, name);
      t.same(await logsOf(`${shared}\n${main}`), ['the library runs', 'the kit runs', '8']);
    }
  });

  t.test(`without bundleExternal, the user's own files stay in, production ${production}`, async (t) => {
    const at = project({
      ...FILES,
      'linked/index.js': "console.log('the link runs'); exports.n = 1;",
      'node_modules/linked': link('../linked'),
      'src/app/main.ts': importing(['@/lib', '#lib', 'app:lib', 'kit', 'linked']),
    });
    const main = await bundleOf(bundler(at, 'src/app/main.ts', { bundleExternal: false }));
    t.notMatch(main, /(?:kit|link) runs/);
    const shared = await bundleOf(bundler(at).require('kit').require('linked'));
    t.equal((await logsOf(`${shared}\n${main}`)).pop(), '5');
  });
}

t.test('a name that paths claims is bundled for import() too, and is an error if it leads nowhere', async (t) => {
  const at = project({
    ...FILES,
    'a.ts': "import('app:lib').then(({ n }) => console.log(n + require('app:lib').n));",
    'b.js': "require('app:gone');",
  });
  t.same(await logsOf(await bundleOf(browserify(at('a.ts')).plugin(plugin))), ['the library runs', '2']);
  t.match(await failureOf(bundleOf(browserify(at('b.js')).plugin(plugin))), { code: 'MODULE_NOT_FOUND' });
});

t.test('watchify hears of each file that went into a row, again after each edit and after a fault', async (t) => {
  const at = project({
    ...installed('sass'),
    'main.js':
      "console.log(Object.keys(require('./a.module.css')), require('./a.module.css').a.split(' ').length); require('./built.js');",
    'a.module.css': ".a { composes: b from './b.module.scss'; }",
    'b.module.scss': "@use 'part';",
    '_part.scss': '.b { color: red }',
    'built.js': '1;\n//# sourceMappingURL=built.js.map',
    'built.js.map': { version: 3, sources: ['a.ts'], sourcesContent: ['1;'], mappings: 'AAAA' },
  });
  const bundler = browserify(at('main.js'), { cache: {}, packageCache: {}, debug: true })
    .plugin(plugin)
    .plugin(watchify, { poll: 20, delay: 0 });
  const heard = new Set();
  bundler.on('warning', () => {}).on('file', (file) => heard.add(at.relative(file)));
  t.teardown(() => bundler.close());
  await bundleOf(bundler);
  t.ok(['b.module.scss', '_part.scss', 'built.js.map'].every((name) => heard.has(name)));
  const edit = async (text) => {
    const repeat = setInterval(() => at.write({ '_part.scss': (text += ' ') }), 100);
    await once(bundler, 'update').finally(() => clearInterval(repeat));
    return bundleOf(bundler);
  };
  t.match(await failureOf(edit('.b { color: $none }')), { code: 'CANNOT_COMPILE' });
  t.same(await logsOf(await edit('.c { color: red } .b { composes: c }')), ['a 3']);
});
