'use strict';
const t = require('tap');
const mdeps = require('depstream');
const { project, collect, failureOf, record } = require('../support/project');

const walk = (source, options, name = 'main.js') => mdeps(project({ [name]: source })(name), options);

t.test('names that every object has are just names', async (t) => {
  const at = project({
    'main.js': "require('constructor'); require('__proto__')",
    'package.json': { browser: { other: false } },
    'node_modules/constructor/index.js': '',
    'node_modules/__proto__/index.js': '',
  });
  const [{ deps }] = await collect(mdeps(at('main.js'), { cache: {}, fileCache: {}, packageCache: {} }));
  t.same(Object.entries(deps), [
    ['constructor', at('node_modules/constructor/index.js')],
    ['__proto__', at('node_modules/__proto__/index.js')],
  ]);
  t.equal(Object.getPrototypeOf(deps), Object.prototype);
});

t.test('a built-in is looked up in modules and the browser map, and is otherwise false', async (t) => {
  const at = project({
    'main.js': "require('fs'); require('node:path'); require('node:os'); require('fs/promises')",
    'package.json': { browser: { os: './os.js' } },
    'os.js': '',
    'path.js': '',
  });
  const stream = mdeps(at('main.js'), { modules: { path: at('path.js') } });
  const heard = record(stream, 'builtin');
  const [{ deps }] = await collect(stream);
  t.strictSame(deps, { fs: false, 'node:path': at('path.js'), 'node:os': at('os.js'), 'fs/promises': false });
  t.same(
    heard.map(([, id, parent]) => [id, parent.filename]),
    [
      ['fs', at('main.js')],
      ['fs/promises', at('main.js')],
    ],
  );
});

t.test('a guarded specifier is false, with a missing event', async (t) => {
  for (const source of [
    "try { require('gone') } catch {}",
    "try { (function () { if (a) require('gone') })() } catch (e) {}",
    "({ 1: [function (require, module) { require('gone') }, {}] })",
    "(function (f) { typeof define === 'function' && define.amd ? define(f) : f() })(function () { function require() {} require('gone') })",
  ]) {
    const stream = walk(source);
    const heard = record(stream, 'missing');
    t.strictSame((await collect(stream))[0].deps, { gone: false }, source);
    t.equal(heard.length, 1);
  }
  t.strictSame(
    (await collect(walk("let a: number; try { await import('gone') } catch {}", { all: true }, 'main.ts')))[0].deps,
    { gone: false },
  );
});

t.test('any other is an error', async (t) => {
  for (const source of [
    "try {} catch { require('gone') }",
    "try { a = () => require('gone') } catch {}",
    "try { require('gone') } catch {} require('gone')",
    "define(function (require) { require('gone') })",
    "(function (f) { define.amd ? define(f) : f(require) })(function (require) { require('gone') })",
    "function other(require) {} require('gone')",
    "import { createRequire } from 'module'; const require = createRequire(import.meta.url); require('gone')",
  ]) {
    t.match(
      await failureOf(collect(walk(source))),
      { code: 'MODULE_NOT_FOUND', column: source.lastIndexOf("'gone'") + 1 },
      source,
    );
  }
});

t.test('the first error in walk order is the only one, with its place and chain', async (t) => {
  const at = project({
    'main.js': "require('./a'); require('./b')",
    'a.js': "require('./c')",
    'b.js': "require('./x')",
    'c.js': "\r\n  require('./y'); require('./z')",
  });
  const stream = mdeps(at('main.js'));
  const heard = record(stream, 'error', 'end');
  await new Promise((resolve) => stream.on('close', resolve).resume());
  t.equal(heard.length, 1);
  t.match(heard[0][1], {
    code: 'MODULE_NOT_FOUND',
    file: at('c.js'),
    line: 2,
    column: 11,
    chain: [at('main.js'), at('a.js'), at('c.js')],
    message: /'\.\/y'/,
  });
});

t.test('advice', async (t) => {
  const at = project({ 'main.js': "require('./Parts/button')", 'parts/Button.js': '' });
  const result = await collect(mdeps(at('main.js'))).catch((error) => error);
  // A disk that ignores letter case finds the file.
  t.match(
    result,
    require('node:fs').existsSync(at('PARTS')) ? { length: 2 } : { message: /did you mean '\.\/parts\/Button'/ },
  );
  t.match(await failureOf(collect(walk("require('static-reference')('./a.css')"))), {
    message: /npm install static-reference/,
  });
});

t.test("the user's own files are checked for syntax, and packages only with strict", async (t) => {
  const broken = "require('./x'); const a = 1, a = 2;";
  const at = project({
    'main.js': "require('p')",
    'prose.js': 'not a program',
    'node_modules/p/index.js': broken,
    'node_modules/p/x.js': '',
  });
  t.equal((await collect(mdeps([at('main.js'), at('prose.js')]))).length, 4);
  t.match(await failureOf(collect(mdeps(at('main.js'), { strict: true }))), {
    code: 'PARSE_ERROR',
    line: 1,
    column: 30,
  });
  for (const [name, source] of [
    ['a.mjs', "import 'fs';\nlet a; let a;"],
    ['a.ts', "import 'fs';\nlet a: = 1"],
    ['a.jsx', "require('fs');\n<a></b>"],
    ['a.js', "require('fs');\n/(/"],
  ]) {
    t.match(await failureOf(collect(walk(source, {}, name))), { code: 'PARSE_ERROR', line: 2 }, name);
  }
  await collect(walk("globalThis.evaluated = true; require('fs')"));
  t.equal(globalThis.evaluated, undefined, 'checking runs nothing');
});
