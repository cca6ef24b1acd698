'use strict';
// Files as people save them give the same graph as clean ones.
const path = require('node:path');
const t = require('tap');
const mdeps = require('depstream');
const { outputName } = require('../../dist/assets/publish');
const { pathnameOf } = require('../../dist/assets/url');
const paths = require('../../dist/paths');
const { joinSpecifier } = require('../../dist/resolve/file-lookup');
const { project, collect, record } = require('../support/project');
const { random } = require('../support/random');

const SITE = {
  'index.html': '<link rel="stylesheet" href="my%20style.css?v=2">\n<script type="module" src="/main.ts"></script>\n',
  'my style.css': '/* é */\n@IMPORT URL(thème.sass);\n',
  'thème.sass': '// note\n@import part\n',
  '_part.scss': '',
  'main.ts': "#!/usr/bin/env node\n// é\nimport '@/c#/café';\nimport 'p';\nimport './LOUD.JS';\n",
  'src/c#/café.coffee.js': "// require('no')\nrequire('../../tool.coffee');\n",
  'tool.coffee': "# note\nif a\n  require './empty'\n",
  'empty.js': '',
  'LOUD.JS': "\nrequire('./empty');\n",
  'tsconfig.json': '{\n// é\n"compilerOptions": { "paths": { "@/*": ["./src/*.coffee"] } }\n}\n',
  'node_modules/p/package.json': '{\n"main": "a.js", "browser": { "./b.js": "./c.js" }\n}\n',
  'node_modules/p/a.js': "require('./b'); require('q');\n",
  'node_modules/p/c.js': '',
  'node_modules/q/package.json': '{ "exports": "./q.js" }\n',
  'node_modules/q/q.js': '',
};
const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');
const SAVINGS = {
  'a byte-order mark': (text) => `\ufeff${text}`,
  'UTF-16': utf16,
  'big-endian UTF-16': (text) => utf16(text).swap16(),
  CRLF: (text) => text.replaceAll('\n', '\r\n'),
  CR: (text) => text.replaceAll('\n', '\r'),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
};

async function graphOf(save) {
  const at = project(Object.fromEntries(Object.entries(SITE).map(([name, text]) => [name, save(text)])));
  const stream = mdeps(at('index.html'), { all: true, details: true });
  const warnings = record(stream, 'warning');
  const rows = (await collect(stream)).map(({ id, deps, edges }) => [
    at.relative(id),
    Object.values(deps).map(at.relative),
    edges.map(({ line }) => line),
  ]);
  return { rows, warned: warnings.map(([, { file }]) => at.relative(file)) };
}

t.test('encodings and line ends', async (t) => {
  const clean = await graphOf((text) => text);
  t.equal(clean.rows.length, 12);
  for (const [name, save] of Object.entries(SAVINGS)) {
    const warned = name === 'Latin-1' ? ['my style.css', 'main.ts'] : [];
    t.strictSame(await graphOf(save), { rows: clean.rows, warned }, name);
  }
});

t.test('one stray byte does not garble UTF-8', async (t) => {
  const at = project({ 'a.js': Buffer.concat([Buffer.from('// é '), Buffer.from([0xa9])]) });
  t.equal((await collect(mdeps(at('a.js'))))[0].source, '// é ©');
});

t.test('Windows paths', async (t) => {
  const { win32 } = path;
  t.same(['C:\\a', 'c:/a', '.\\a', '..\\a', '\\\\host\\a', 'a\\b', 'https://a'].map(paths.isPathSpecifier), [
    true,
    true,
    true,
    true,
    true,
    false,
    false,
  ]);
  t.notOk(paths.isUrl('C:\\a'));
  t.same(paths.ancestorsOf('C:\\a\\b', win32), ['C:\\a\\b', 'C:\\a', 'C:\\']);
  t.same(
    ['c:\\A\\b', 'C:\\a\\..b', 'C:\\ab', 'D:\\a\\b'].map((file) => paths.isInside('C:\\a', file, win32)),
    [true, true, false, false],
  );
  t.same(paths.installedPackageOf('C:\\node_modules\\p\\node_modules\\@s\\q\\x.js'), {
    name: '@s/q',
    dir: 'C:\\node_modules\\p\\node_modules\\@s\\q',
  });
  t.notOk(paths.isInstalled('C:\\my_node_modules\\a.js'));
  t.equal(pathnameOf('C:\\site\\img\\a b.png', { basePath: 'C:\\site' }, win32), '/img/a%20b.png');
  t.same(
    ['C:\\img\\a.png', 'D:\\a.png'].map((file) => outputName('C:\\site', file, 'f0', win32)),
    ['_/img/a.f0.png', '_D/a.f0.png'],
  );
});

t.test('the short cut for joining agrees with path.resolve', async (t) => {
  const { pick, times } = random(2);
  const cases = Array.from({ length: 3000 }, () => [
    path.resolve('/', ...times(3, () => pick(['a', 'bcd']))),
    [pick(['.', '..', 'lib', 'c:', '']), ...times(4, () => pick(['..', '.', '', 'x', '.y', 'z.js', 'a\\b']))].join('/'),
  ]);
  t.same(
    cases.map(([dir, id]) => joinSpecifier(dir, id)),
    cases.map(([dir, id]) => path.resolve(dir, id)),
  );
});

t.test('the short cut for extensions agrees with path.extname', async (t) => {
  const { pick, times } = random(3);
  const names = Array.from({ length: 3000 }, () =>
    times(6, () => pick(['.', '.', '/', '\\', 'a', 'JS', 'é', '-', '\n'])).join(''),
  );
  t.same(names.map(paths.extensionAsWritten), names.map(path.extname));
});

t.test("huge files are read whole, and a caller's bytes stay the caller's", async (t) => {
  const source = `/* é${' '.repeat(17e6)}*/ require('./b.js');`;
  const at = project({ 'a.js': source, 'b.js': source });
  const bytes = Buffer.from(source);
  for (const options of [{}, { fileCache: { [at('a.js')]: bytes } }]) {
    const rows = await collect(mdeps(at('a.js'), options));
    t.same(
      rows.map((row) => row.source === source),
      [true, true],
    );
  }
  t.equal(bytes.length, source.length + 1);
});
