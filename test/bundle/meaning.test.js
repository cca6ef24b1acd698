'use strict';
// Bundles by both routes, against Node running the sources, or what tsc makes of them.
const { spawnSync } = require('node:child_process');
const { SourceMap } = require('node:module');
const t = require('tap');
const ts = require('typescript');
const { ROUTES, ALL_ROUTES } = require('../support/bundles');
const { project, installed, failureOf, logsOf, shell } = require('../support/project');

const tsconfig = (compilerOptions) => ({ 'tsconfig.json': { compilerOptions } });
const SYMBOLS =
  "const S: any = Symbol; S.metadata ??= S.for('Symbol.metadata'); S.dispose ??= S.for('Symbol.dispose');";

// The first file is the entry.
const PROGRAMS = {
  'standard decorators: order, names and metadata': {
    'main.ts': `${SYMBOLS} const note = (_: any, at: any) => { console.log(at.kind, at.name); at.metadata[at.name] = 1 };
      const A = @note class { @note static a = 1; @note accessor b = 2; @note get c() { return 3 } };
      @note class B extends A { static self = B; @note #d() {} }
      console.log(A.name, B.self.name, new B().b, (B as any)[S.metadata].a)`,
  },
  'experimental decorators: a replaced class, parameters and accessors': {
    'main.ts': `const wrap = (base: any): any => class extends base { static tag = 'wrapped' };
      const note = (...all: any[]) => void console.log(all[1], typeof all[2]);
      @wrap export class A { static tag = 'plain'; static read() { return A.tag } @note accessor a = 1; b(@note c: 1) {} }
      console.log(A.read(), new A().a)`,
    ...tsconfig({ experimentalDecorators: true }),
  },
  using: {
    'main.ts': `${SYMBOLS} const open = (name: string): any => ({ [S.dispose]() { console.log('close', name) } });
      try { using a = open('a'), b = open('b'); for (using c of [open('c')]) throw 'stop' } catch (e) { console.log(e) }`,
  },
  'computed keys of fields that are not defined': {
    'main.ts': `const key = (name: string): any => (console.log(name), name);
      class A { [key('a')]() {} [key('b')] = 1; [key('c')]() {} static [key('d')] = 2 }`,
    ...tsconfig({ useDefineForClassFields: false }),
  },
  'namespaces that are merged, or export a variable': {
    'main.ts': `namespace A { export const a = 1 } namespace A { export const b = a + 1 }
      namespace B { export let c = 1; export const up = () => c++ } B.up(); console.log(A.b, B.c, C.d, D.E.f);
 declare const enum C { d = 4 } declare namespace D { const enum E { e, f } }`,
  },
  'fields that move into a constructor': {
    'main.ts': `class A { a = 1 } class B extends A { b = 2; constructor(public c: number) { super(); console.log(this.b, c) } }
      class C extends A { d = 3; constructor() { const self = super(); console.log(self === this, this.d) } } new B(1); new C()`,
    ...tsconfig({ useDefineForClassFields: false }),
    expected: ['2 1', 'true 3'],
  },
  'a field that names what a constructor hides': {
    'main.ts': 'const a = 1; class A { b = a; constructor(a: number) {} } console.log(new A(2).b)',
    ...tsconfig({ useDefineForClassFields: false }),
    expected: ['1'],
  },
  'an enum that counts on from another file': {
    'main.ts': "import { A } from './a'; enum B { one = A.ten, two, three = A.word } console.log(JSON.stringify(B))",
    'a.ts': "export enum A { ten = 10, word = 'w' }",
  },
  alwaysStrict: {
    'main.ts': 'console.log((function (this: any) { return !this })())',
    ...tsconfig({ alwaysStrict: true }),
  },
  'imports that a setting keeps': {
    'main.ts': "import { T } from './a'; const a: T = 1; console.log(a)",
    'a.ts': "export type T = 1; console.log('kept')",
    ...tsconfig({ importsNotUsedAsValues: 'preserve', ignoreDeprecations: '5.0' }),
    expected: ['kept', '1'],
  },
  names: {
    'main.mjs': `import a, { b, exports } from './a.mjs'; import c from './c.mjs'; const d = class { static e = 1 };
      console.log(a.name, b.name, exports.name, c.name, d.name)`,
    'a.mjs': 'export default class { static a = 1 } export const b = () => {}; export class exports {}',
    'c.mjs': 'export default async function* () {}',
  },
  'a module that threw, and a file that is missing': {
    'main.mjs': `const load = () => import('./a.mjs').catch((error) => error);
      load().then((a) => load().then((b) => console.log(a.message, a === b)))
        .then(() => import('./gone.mjs').catch(() => console.log('gone')))
        .then(() => import('./b.mjs', 1)).catch((error) => console.log(error.name))`,
    'a.mjs': "import './b.mjs'; throw new Error('no')",
    'b.mjs': 'export const b = 1; console.log(typeof module, typeof exports, this)',
  },
  'a namespace keeps its names': {
    'main.mjs': "import * as a from './a.mjs'; console.log(Reflect.deleteProperty(a, 'b'), a.b, Object.keys(a))",
    'a.mjs': 'export const c = 1, b = 2',
  },
};

function byNode(files) {
  const at = project(files);
  const names = Object.keys(files).filter((name) => name.endsWith('.ts'));
  const settings = { target: 'es2022', module: 'commonjs', types: [], ...files['tsconfig.json']?.compilerOptions };
  if (names.length > 0)
    ts.createProgram(
      names.map((name) => at(name)),
      ts.convertCompilerOptionsFromJson(settings, at.dir).options,
    ).emit();
  const entry = at(Object.keys(files)[0].replace('.ts', '.js'));
  const env = { ...process.env, NODE_OPTIONS: '' };
  const { stdout, stderr } = spawnSync(process.execPath, [entry], { encoding: 'utf8', env });
  return stdout + stderr;
}

const IN_NODE = "console.log = ((log) => (...all) => log(all.join(' ')))(console.log);";

for (const [name, { expected, ...files }] of Object.entries(PROGRAMS)) {
  t.test(name, async (t) => {
    const [entry] = Object.keys(files);
    // tsc no longer has importsNotUsedAsValues, and refuses those uses of fields. So their answers are written down.
    const lines =
      expected ??
      byNode({ ...files, [entry]: IN_NODE + files[entry] })
        .trimEnd()
        .split('\n');
    for (const [route, build] of Object.entries(ALL_ROUTES))
      t.same(await logsOf((await build(project(files)(entry))).code), lines, route);
  });
}

t.test('what a bundle does differently gets a warning with its place', async (t) => {
  const metadata = tsconfig({ experimentalDecorators: true, emitDecoratorMetadata: true });
  for (const [code, files] of Object.entries({
    DECORATOR_METADATA: { 'main.ts': 'const a: any = () => {};\nclass B { @a c: string }', ...metadata },
    COMMONJS_IN_MODULE: { 'main.js': 'export const a = 1;\nmodule.exports.b = 2' },
    DIRECT_EVAL: { 'main.js': "import { a } from './a';\neval('a')", 'a.js': 'export const a = 1' },
    BROKEN_MATCH: { 'main.js': 'exports.a = (name) => import(`./all/${name}.ts`)', 'all/b.ts': '\nlet a: = 1' },
  }))
    for (const [route, build] of Object.entries(ALL_ROUTES))
      t.match(
        (await build(project(files)(Object.keys(files)[0]))).warnings,
        { length: 1, 0: { code, line: 2 } },
        `${code} by ${route}`,
      );
});

t.test('a broken match throws when it is loaded, and fails the build once a file names it', async (t) => {
  const main =
    "const load = (name) => require('./all/' + name); console.log(load('a.js')); try { load('b.js') } catch (e) { console.log(e.name) }";
  const at = project({
    'main.js': main,
    'all/a.js': 'module.exports = 1',
    'all/b.js': 'export let',
    'late.js': "require('./all/b')",
  });
  t.same(await logsOf((await ROUTES['browser-pack'](at('main.js'))).code), ['1', 'SyntaxError']);
  at.write({ 'main.js': `${main}; require('./late')` });
  t.match(await failureOf(ROUTES['browser-pack'](at('main.js'))), { file: at('all/b.js') });
});

t.test('a compiler that cannot load is not blamed on the source', async (t) => {
  const at = project({ 'a.ts': 'class A { accessor a = 1 }', broken: 'no program' });
  const { status, stderr } = shell('ESBUILD_BINARY_PATH=$PWD/broken module-deps --commonjs a.ts', at.dir);
  t.equal(status, 1);
  t.match(stderr, /esbuild/);
  t.notMatch(stderr, /Fix the source/);
});

t.test('a source map keeps columns through every edit', async (t) => {
  const line = "import { a } from './a'; const b: 1 = a(process.env.NODE_ENV, import('./a'), a, 'here');";
  const at = project({ ...installed('depstream'), 'main.ts': `\n${line}`, 'a.js': 'export const a = 1' });
  const { rows } = await ROUTES['browser-pack'](at('main.ts'), {
    debug: true,
    define: { 'process.env.NODE_ENV': '"a"' },
  });
  const lines = rows[0].source.trimEnd().split('\n');
  const map = new SourceMap(JSON.parse(Buffer.from(lines.at(-1).split('base64,')[1], 'base64')));
  const index = lines.findIndex((text) => text.includes('here'));
  t.match(map.findEntry(index, lines[index].indexOf('here') - 1), {
    originalLine: 1,
    originalColumn: line.indexOf("'here"),
  });
});

t.test('what no engine would load is refused, wherever it comes from', async (t) => {
  for (const file of ['a.ts', 'a.js', 'node_modules/p/a.js'])
    for (const fault of ['let a; let a', '/(/.test(1)', 'break', 'class A { b() { this.#c } }', 'with (a) {}']) {
      const at = project({ 'main.js': `import './${file}'`, [file]: `export const z = 1;\n${fault}` });
      for (const production of [false, true])
        t.match(
          await failureOf(ROUTES['browser-pack'](at('main.js'), { production })),
          { file: at(file) },
          `${fault} in ${file}`,
        );
    }
});

t.test('a script with no edges that does not parse is a syntax error by both routes', async (t) => {
  for (const build of Object.values(ALL_ROUTES))
    t.match(await failureOf(build(project({ 'a.js': 'f(1,\nvar a' })('a.js'))), { code: 'PARSE_ERROR', line: 2 });
});
