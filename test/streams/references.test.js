'use strict';
const t = require('tap');
const mdeps = require('depstream');
const ModuleReferencesStream = require('depstream/references');
const { compileFilter } = require('../../dist/streams/filter-expression');
const { project, installed, collect, failureOf, record, logsOf, pack } = require('../support/project');
const { random } = require('../support/random');

const refer = (...values) => `require('static-reference')(${values.map((value) => JSON.stringify(value))});`;
const at = project({
  'foo.css': '\ufeffp {}',
  'bar.css': 'body {}',
  'a.less': '',
  'logo.png': Buffer.from([0xff, 0]),
  'node_modules/theme/package.json': { main: 'theme.css', browser: 'no.js' },
  'node_modules/theme/theme.css': '',
});
const row = (name, source, deps = {}, more = {}) =>
  Object.freeze({ id: name, file: at(name), source, deps: Object.freeze(deps), ...more });
const names = async (options, ...rows) => at.names(await collect(ModuleReferencesStream(options), ...rows));

t.test('a row that names a dependency that never arrives goes last', async (t) => {
  const rows = await collect(
    new ModuleReferencesStream({ filter: 'css', readMode: 'text' }),
    row('a.js', refer('./foo.css'), { './b.js': 'another id' }),
    row('b.js', refer('./bar.css')),
  );
  t.strictSame(rows, [
    { id: at('bar.css'), file: at('bar.css'), source: 'body {}', deps: {} },
    { id: at('foo.css'), file: at('foo.css'), source: 'p {}', deps: {} },
  ]);
});

t.test('literals only, in any script type, each file once', async (t) => {
  t.same(
    await names(
      {},
      row(
        'a.js',
        `require('static-reference')('./foo' + '.css'); // ${refer('./no')}\n${refer('theme')}${refer('./bar.css')}${refer('./bar.css', 'x')}`,
      ),
    ),
    ['node_modules/theme/theme.css', 'bar.css'],
  );
  for (const [name, source] of [
    ['a.tsx', `let a: 1 = <b />; ${refer('./a.less')}`],
    ['a.coffee', "require('static-reference') './a.less', 'x'"],
    ['a.vue', `<script>${refer('./a.less')}</script>`],
  ]) {
    t.same(await names({}, row(name, source)), ['a.less'], name);
  }
  t.same(
    await names(
      { referencePackage: 'ref' },
      { id: at('a.js'), source: `require('ref')('./a.less'); ${refer('./no')}` },
      row('b.js', 'not ( parsed'),
    ),
    ['a.less'],
  );
});

t.test('read modes, the resolve hook, and events', async (t) => {
  const source = (readMode) =>
    collect(ModuleReferencesStream({ readMode }), row('a.js', refer('./logo.png'))).then(([first]) => first.source);
  t.strictSame([await source('binary'), await source(false)], [Buffer.from([0xff, 0]), null]);
  const resolve = (id, { filename, basedir }, done) =>
    done(null, id === 'x' && filename === at('a.js') && `${basedir}/foo.css`);
  t.same(await names({ resolve }, row('a.js', refer('x'))), ['foo.css']);

  const stream = ModuleReferencesStream({ filter: ['css', (keywords) => !keywords.includes('print')] });
  const heard = record(stream, 'filtered', 'ignoreInput');
  const json = row('a.json', '{}');
  t.same(
    at.names(await collect(stream, json, row('a.js', refer('./gone.css', 'print') + refer('./foo.css', 'screen')))),
    ['foo.css'],
  );
  t.strictSame(heard, [
    ['ignoreInput', json],
    ['filtered', at('a.js'), './gone.css', ['css', 'print', ':gone.css:']],
  ]);
  t.match(await failureOf(names({}, row('a.js', `\n${refer('./gone.css')}`))), {
    code: 'MODULE_NOT_FOUND',
    file: at('a.js'),
    line: 2,
    message: /a\.js:2/,
  });
});

t.test('filter expressions mean what they mean in JavaScript', async (t) => {
  const { pick, chance, below } = random(3);
  const KEYWORDS = ['a', 'two words', 'x.y-z', ':é.css:'];
  const expression = (depth) =>
    depth === 0
      ? [below(4)]
      : chance(20)
        ? ['!', ...expression(depth - 1)]
        : chance(25)
          ? ['(', ...expression(depth - 1), ')']
          : [...expression(depth - 1), pick(['&&', '||', '==', '!=']), ...expression(depth - 1)];
  const wrong = Array.from({ length: 500 }, () => expression(3)).filter((tokens) => {
    const present = KEYWORDS.filter(() => chance(50));
    const expected = new Function(
      `return ${tokens.map((token) => (KEYWORDS[token] ? present.includes(KEYWORDS[token]) : token)).join(' ')}`,
    )();
    return (
      compileFilter(tokens.map((token) => KEYWORDS[token] ?? token).join(pick(['', ' '])), 100)(present) !== expected
    );
  });
  t.same(wrong, []);
  for (const [filter, column] of [
    ['a &&', 5],
    ['(a', 3],
    ['a & b', 3],
    ['exit(1)', 5],
    ['', 1],
  ])
    t.throws(() => ModuleReferencesStream({ filter }), { code: 'INVALID_FILTER', column });
  t.throws(() => ModuleReferencesStream({ filter: '('.repeat(1e5) }), /maxNesting/);
  t.ok(compileFilter(`${'!'.repeat(1e5)}a${' && a'.repeat(1e5)}`, 100)(['a']));
});

t.test('the order is that in which the bundle runs, however rows and deps are shuffled', async (t) => {
  for (let seed = 0; seed < 15; seed++) {
    const { times, below, shuffle } = random(seed);
    const files = project(installed('static-reference'));
    for (let index = 0; index < 12; index++) {
      const requires = times(3, () => `require('./m${below(12)}');`).join('');
      files.write({
        [`m${index}.js`]: `${refer(`./m${index}.css`)}${requires}console.log('m${index}.css')`,
        [`m${index}.css`]: '',
      });
    }
    const rows = await collect(mdeps([files('m0.js'), files('m1.js')]));
    const ran = await logsOf(await pack(rows));
    const strays = (await collect(mdeps(files('m2.js'))))
      .filter(({ id }) => !rows.some((other) => other.id === id))
      .map((stray) => ({ ...stray, entry: false }));
    const orders = new Set();
    for (let round = 0; round < 4; round++) {
      const shuffled = shuffle([...rows, ...strays]).map((item) => ({
        ...item,
        deps: Object.fromEntries(shuffle(Object.entries(item.deps))),
      }));
      orders.add(files.names(await collect(ModuleReferencesStream(), ...shuffled)).join());
    }
    t.equal(orders.size, 1);
    t.same([...orders][0].split(',').slice(0, ran.length), ran);
  }
});

t.test('imports run before requires, and entries by their order field', async (t) => {
  const [foo, bar] = [row('foo.js', refer('./foo.css')), row('bar.js', refer('./bar.css'))];
  t.same(
    await names({}, bar, foo, row('a.js', "require('b'); import 'f'", { b: 'bar.js', f: 'foo.js' }, { entry: true })),
    ['foo.css', 'bar.css'],
  );
  t.same(await names({}, { ...bar, entry: true, order: 1 }, { ...foo, entry: true, order: 0 }), ['foo.css', 'bar.css']);
});
