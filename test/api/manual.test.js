'use strict';
// Runs the shell blocks of the README and the recipes from a packed install. Their comment lines are the expected output.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const t = require('tap');
const { install, packed: pack } = require('../support/packed');
const { root, project, installed } = require('../support/project');

const at = project({ 'package.json': { private: true }, 'not-a-folder': '' });
install(at.dir, pack().tarball);
const packed = (name) => at('node_modules/depstream', name);

t.test('the install stays under 70 MB', async (t) => {
  const files = fs.readdirSync(at('node_modules'), { recursive: true });
  const bytes = files.reduce((sum, name) => sum + fs.lstatSync(at('node_modules', name)).size, 0);
  t.ok(bytes < 70e6, `${bytes} bytes`);
});

t.test('every link of the manual leads to a file and heading in the tarball', async (t) => {
  const anchorsOf = (text) =>
    [...text.matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  for (const page of [
    'README.md',
    ...fs
      .readdirSync(packed('docs'))
      .filter((name) => name.endsWith('.md'))
      .map((name) => `docs/${name}`),
  ]) {
    const broken = [...fs.readFileSync(packed(page), 'utf8').matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)].filter(
      ([, name, anchor]) => {
        const target = name ? path.join(packed(page), '..', name) : packed(page);
        return !fs.existsSync(target) || (anchor && !anchorsOf(fs.readFileSync(target, 'utf8')).includes(anchor));
      },
    );
    t.same(
      broken.map(([link]) => link),
      [],
      page,
    );
  }
});

t.test('the commands run as written, with a home folder that cannot be written', async (t) => {
  at.write(
    installed(
      'static-reference',
      'react',
      'react-dom',
      'vue',
      'gulp',
      'browserify',
      'tailwindcss',
      '@tailwindcss/postcss',
    ),
  );
  const PATH = [at('node_modules/.bin'), path.join(root, 'node_modules/.bin'), process.env.PATH].join(path.delimiter);
  const env = { PATH, HOME: at('not-a-folder') };
  const blocks = ['README.md', 'docs/recipes.md']
    .flatMap((page) => [...fs.readFileSync(packed(page), 'utf8').matchAll(/```sh\n([^]*?)```/g)])
    .map(([, code]) => code)
    .filter((code) => !code.startsWith('npm '));
  t.ok(blocks.length >= 9);
  for (const code of blocks) {
    const script = `set -e; rm -rf example dist; cp -r node_modules/depstream/example .\n${code}`;
    const { status, stdout, stderr } = spawnSync('bash', ['--norc', '-c', script], {
      cwd: at.dir,
      env,
      encoding: 'utf8',
    });
    const expected = [...code.matchAll(/^# (.*\n)/gm)].map(([, line]) => line).join('');
    t.same({ status, stdout, stderr }, { status: 0, stdout: expected, stderr: '' }, code.split('\n')[0]);
  }
});
