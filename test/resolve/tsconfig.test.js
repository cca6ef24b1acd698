'use strict';
const path = require('node:path');
const t = require('tap');
const ts = require('typescript');
const { Project } = require('../../dist/resolve/project');
const { Resolver } = require('../../dist/resolve/resolver');
const { project } = require('../support/project');
const { random } = require('../support/random');

const SOURCES = ['a', 'src/a', 'src/lib/a', 'lib/a', 'config/a', 'config/src/a', 'node_modules/preset/src/a'];

t.test('paths, baseUrl and extends mean what they mean to TypeScript', async (t) => {
  let found = 0;
  for (let seed = 0; seed < 40; seed++) {
    const { pick, times } = random(seed);
    const targets = () => [pick(['./src/*', './*', '../src/*', '${configDir}/lib/*']), ...times(1, () => './lib/*')];
    const options = () => ({
      baseUrl: pick([undefined, undefined, '.', './src', '..']),
      paths: pick([undefined, { '@/*': targets() }, { '*': targets(), '@/lib/*': targets(), exact: ['./a'] }]),
    });
    const at = project({
      ...Object.fromEntries(SOURCES.map((name) => [`${name}.ts`, ''])),
      'tsconfig.json': {
        extends: pick(['./config/base', ['preset', './config/base.json'], 'preset/strict', undefined]),
        compilerOptions: options(),
      },
      'config/base.json': { extends: pick([undefined, 'preset/strict.json']), compilerOptions: options() },
      'node_modules/preset/package.json': {},
      'node_modules/preset/tsconfig.json': { compilerOptions: options() },
      'node_modules/preset/strict.json': { compilerOptions: options() },
    });
    const parsed = ts.getParsedCommandLineOfConfigFile(
      at('tsconfig.json'),
      { moduleResolution: ts.ModuleResolutionKind.Bundler },
      { ...ts.sys, onUnRecoverableConfigFileDiagnostic: t.fail },
    );
    const resolver = new Resolver(new Project());
    const ids = ['@/a', '@/lib/a', 'a', 'lib/a', 'exact'];
    const expected = ids.map(
      (id) => ts.resolveModuleName(id, at('main.ts'), parsed.options, ts.sys).resolvedModule?.resolvedFileName,
    );
    found += expected.filter(Boolean).length;
    t.same(
      ids.map((id) => resolver.resolve({ id, kind: 'import' }, { file: at('main.ts'), dir: at.dir })?.file),
      expected.map((file) => file && path.resolve(file)),
    );
  }
  t.ok(found > 40);
});

t.test('the referenced project that includes a file is in charge of it', async (t) => {
  const at = project({
    'tsconfig.json': {
      files: [],
      references: [{ path: './app.json' }, { path: './tools' }],
      compilerOptions: { jsx: 'root' },
    },
    'app.json': { include: ['src/**/*.ts'], exclude: ['**/*.test.ts'], compilerOptions: { jsx: 'app' } },
    'tools/tsconfig.json': { files: ['../build.ts'], compilerOptions: { jsx: 'tools' } },
    'web/jsconfig.json': { compilerOptions: { jsx: 'web' } },
    'loop/tsconfig.json': { extends: './tsconfig' },
  });
  const { tsconfigs } = new Project();
  t.same(
    ['src/a/b.ts', 'src/c.js', 'build.ts', 'other.ts', 'web/a.js'].map((name) => tsconfigs.optionsFor(at(name)).jsx),
    ['app', 'app', 'tools', 'root', 'web'],
  );
  t.throws(() => tsconfigs.optionsFor(at('loop/a.ts')), /extends itself/);
});
