'use strict';
const fs = require('node:fs');
const t = require('tap');
const mdeps = require('depstream');
const original = require('module-deps');
const { Folder } = require('../../dist/files/folder');
const { project, link, collect } = require('../support/project');

t.test('a huge folder answers name by name as its listing does', async (t) => {
  const at = project({ 'a.js': '', 'B.js': '', 'sub/c.js': '', 404: '', 'to-a.js': link('a.js'), gone: link('no') });
  const names = ['b.js', 'a.js', 'A.JS', 'B.js', 'sub', 'to-a.js', 'gone', 'none', 'nul\0', '404'];
  const listed = new Folder(at.dir, 0);
  t.same(
    names.slice(0, 7).map((name) => listed.get(name)),
    [undefined, 'file', undefined, 'file', 'directory', 'link', 'link'],
  );
  for (const name of names) t.equal(new Folder(at.dir, 1 << 20).get(name), listed.get(name), JSON.stringify(name));
  const asked = new Folder(at.dir, 1 << 20);
  asked.get('none');
  t.same(asked.names().sort(), fs.readdirSync(at.dir).sort());
});

t.test('a package of thousands of icons gives the rows of module-deps', async (t) => {
  const name = (index) => `icon-with-a-name-as-long-as-they-come-${index}`;
  const at = project({
    ...Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [`node_modules/icons/${name(index)}.js`, ''])),
    'node_modules/icons/group/index.js': `require('../${name(1)}')`,
    'main.js': ['group', ...Array.from({ length: 500 }, (_, index) => name(index * 6))]
      .map((id) => `require('icons/${id}');`)
      .join('\n'),
  });
  const depsOf = async (stream) =>
    Object.fromEntries((await collect(stream.end(at('main.js')) ?? stream)).map(({ file, deps }) => [file, deps]));
  t.same(await depsOf(mdeps()), await depsOf(original()));
});
