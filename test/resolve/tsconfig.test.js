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

/** TypeScript's own answer to which project a file is compiled with. */
function optionsOfOwner(config, file) {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
  const {
    options,
    fileNames,
    projectReferences = [],
  } = ts.getParsedCommandLineOfConfigFile(config, { moduleResolution: ts.ModuleResolutionKind.Bundler }, host);
  const owner = projectReferences
    .map((reference) => optionsOfOwner(ts.resolveProjectReferencePath(reference), file))
    .find(({ isOwner }) => isOwner);
  return owner ?? { options, isOwner: fileNames.includes(file) };
}

t.test('with references, exports, odd specifiers and Windows paths too, in a folder of any name', async (t) => {
  const importers = ['src/a', 'src/lib/a', 'src/.hidden/a', 'src/[id]/a', 'lib/a', 'lib/a.spec', 'out/a'];
  const ids = ['@/a', '/@/a', '/src/a', 'app:a', 'a', 'exact', 'x/a/y', 'folder'];
  const wrong = [];
  let found = 0;
  for (let seed = 0; seed < 110; seed++) {
    const { pick, times, chance, shuffle } = random(seed);
    const spelled = (name) => (chance(25) ? name.replaceAll('/', '\\') : name);
    const target = () =>
      spelled(pick(['./src/*', './*', './lib/*', 'src/lib/*', '${configDir}/lib/*', './*.js', './src/a']));
    const paths = () => ({
      ...Object.fromEntries(
        times(5, () => [pick(['@/*', '/@/*', '/*', 'app:*', '*', 'x/*/*', 'x/*/y']), [target(), ...times(1, target)]]),
      ),
      ...pick([{}, { exact: ['./a.js'] }, { folder: [spelled('./src/lib/')] }]),
    });
    const options = () => ({
      baseUrl: pick([undefined, undefined, null, '.', spelled('./src/lib')]),
      paths: pick([undefined, null, paths(), paths(), paths()]),
      outDir: pick([undefined, 'out']),
    });
    const patterns = () =>
      [0, ...times(1, () => 0)].map(() =>
        spelled(
          pick([
            'src',
            'lib/*',
            '**/*.spec.ts',
            'src/**/a.ts',
            'src/[id]',
            '?ib',
            './src/*/a.*',
            '**/*',
            'src/.hidden',
          ]),
        ),
      );
    const config = (references = []) => ({
      extends: pick([
        undefined,
        spelled('./base.json'),
        'open',
        'open/strict',
        'mapped',
        'mapped/strict',
        'mapped/hidden.json',
        ['mapped/node', './base'],
      ]),
      compilerOptions: options(),
      include: pick([undefined, patterns(), patterns()]),
      exclude: pick([undefined, undefined, patterns()]),
      files: pick([undefined, undefined, undefined, [], [spelled('lib/a.ts')]]),
      references: shuffle(references)
        .filter(() => chance(70))
        .map((name) => ({ path: spelled(`./${name}`) })),
    });
    const shared = () => ({ compilerOptions: options() });
    const files = {
      ...Object.fromEntries([...importers, 'a', 'src/lib', 'src/lib/index'].map((name) => [`${name}.ts`, ''])),
      'a.js': '',
      'tsconfig.json': config(['one.json', 'two.json']),
      'one.json': config(['three.json']),
      'two.json': config(),
      'three.json': config(),
      'base.json': { ...shared(), include: pick([undefined, patterns()]) },
      'node_modules/open/package.json': pick([{}, { tsconfig: './strict.json' }]),
      'node_modules/mapped/package.json': {
        exports: {
          '.': './strict.json',
          './strict': { require: './none.js', default: './hidden.json' },
          './node': { node: './tsconfig.json' },
        },
      },
      ...Object.fromEntries(
        ['open', 'mapped'].flatMap((name) =>
          ['tsconfig', 'strict', 'hidden'].map((file) => [`node_modules/${name}/${file}.json`, shared()]),
        ),
      ),
    };
    // TypeScript itself takes these for wildcards in `include`, so it gets a plain folder.
    const odd = process.platform === 'win32' ? 'a[b].c' : 'a*b?.c';
    const at = project(
      Object.fromEntries(
        ['plain', odd].flatMap((dir) => Object.entries(files).map(([name, text]) => [`${dir}/${name}`, text])),
      ),
    );
    const resolver = new Resolver(new Project());
    for (const name of importers) {
      const file = at('plain', `${name}.ts`);
      const { options: theirs } = optionsOfOwner(at('plain/tsconfig.json'), file);
      for (const id of ids) {
        const expected = ts.resolveModuleName(id, file, theirs, ts.sys).resolvedModule?.resolvedFileName;
        // What TypeScript does not find, a bundler may.
        if (!expected && id === '/src/a') continue;
        found += Boolean(expected);
        for (const dir of ['plain', odd]) {
          const origin = { file: at(dir, `${name}.ts`), dir: path.dirname(at(dir, name)) };
          const actual = resolver.resolve({ id, kind: 'import' }, origin)?.file;
          if ((actual && path.relative(at(dir), actual)) !== (expected && path.relative(at('plain'), expected)))
            wrong.push(`${seed} ${dir} ${name} ${id}: ${actual} ${expected}`);
        }
      }
    }
  }
  t.same(wrong.slice(0, 8), []);
  t.ok(found > 500, `${found} found`);
});
