'use strict';
// Popular browser packages by both routes, against esbuild's bundles, in a context without Node.
const acorn = require('acorn');
const t = require('tap');
const { ALL_ROUTES, esbuildBundle } = require('../support/bundles');
const { corpus } = require('../support/corpus');
const { project, link, logsOf } = require('../support/project');

// What to do with `m`, the package's default export.
const BY_DEFAULT = {
  axios: "m.getUri({ url: '/a', params: { b: [1] } })",
  ajv: "new m().validate({ type: 'number' }, 'a')",
  classnames: "m('a', { b: true })",
  color: "m('red').lighten(0.5).hex()",
  dayjs: "m(0).add(1, 'day').toISOString()",
  'decimal.js': 'new m(1).div(3).toFixed(4)',
  eventemitter3: "new m().on('a', () => {}).eventNames()",
  'fuse.js': "new m(['apple', 'pear']).search('aple')",
  handlebars: "m.compile('{{a}}')({ a: '<' })",
  'highlight.js': "m.highlight('let a', { language: 'js' }).value",
  i18next: "m.createInstance({ lng: 'ar' }).dir('ar')",
  katex: "m.renderToString('x^2')",
  lodash: 'm.chunk([1, 2, 3], 2)',
  'markdown-it': "m().render('*a*')",
  mitt: '[...m().all]',
  moment: 'm.utc(0).format()',
  mustache: "m.render('{{a}}', { a: 1 })",
  papaparse: "m.parse('a,b').data",
  qs: 'm.stringify({ a: [1] })',
  'query-string': "m.parse('a=1')",
  underscore: 'm.uniq([1, 1])',
  validator: "m.isEmail('a@example.com')",
};

// What to do with `m`, the package's namespace.
const BY_NAME = {
  buffer: "m.Buffer.from('\u00e9').toString('hex')",
  'chart.js': 'm.Chart.version',
  clsx: "m.clsx('a', ['b'])",
  d3: 'm.scaleLinear([0, 2], [0, 10])(1)',
  'date-fns': 'm.formatDistance(0, 1e8)',
  effect: 'm.pipe(m.Option.some(1), m.Option.map((a) => a + 1), m.Option.getOrNull)',
  events: "new m.EventEmitter().on('a', () => {}).listenerCount('a')",
  fflate: "m.strFromU8(m.unzlibSync(m.zlibSync(m.strToU8('text'))))",
  graphql:
    "require('graphql-tag').gql('{ a }').kind + (m.buildSchema('type Query { a: Int }') instanceof require('graphql').GraphQLSchema)",
  immer: 'm.produce({ a: 1 }, (draft) => { draft.a++ })',
  immutable: 'm.List([1]).push(2).toJS()',
  'js-base64': "m.encode('\u00e9')",
  'js-yaml': "m.load('a: [1]')",
  'lodash-es': "m.kebabCase('aB')",
  luxon: "m.Duration.fromISO('PT1H').as('minutes')",
  marked: "m.marked('# a')",
  mobx: 'm.computed(() => m.observable({ a: 1 }).a + 1).get()',
  msw: "m.http.get('/a', () => {}).info.header + typeof require('msw/browser').setupWorker",
  nanoid: 'm.nanoid().length',
  pako: '[...m.inflate(m.deflate(new Uint8Array([1, 2])))]',
  preact: "m.h('p').type + typeof require('preact/hooks').useState",
  ramda: 'm.map(m.inc, [1])',
  'react-dom/server': "m.renderToString(require('react').createElement('p'))",
  'react-router-dom': "m.matchPath('/:id', '/1').params",
  redux: 'm.legacy_createStore(() => 1).getState()',
  rxjs: '((all) => (m.of(1).pipe(m.map(String)).subscribe((a) => all.push(a)), all))([])',
  semver: "m.satisfies('1.2.3', '^1')",
  three: 'new m.Vector3(3, 4, 0).length()',
  tslib: 'm.__assign({ a: 1 }, { b: 2 })',
  uuid: "m.v5('a', m.v5.DNS)",
  vue: 'm.computed(() => m.ref(1).value + 1).value',
  xstate: "m.createActor(m.createMachine({ initial: 'a', states: { a: {} } })).start().getSnapshot().value",
  yup: "m.number().isValidSync('a')",
  zod: 'm.z.string().safeParse(1).success',
  'zustand/vanilla': 'm.createStore(() => ({ a: 1 })).getState()',
  '@emotion/react': "m.css({ color: 'red' }).styles",
  '@reduxjs/toolkit': "m.createAction('a')(1)",
  '@tanstack/query-core': "m.hashKey(['a', { b: 1 }])",
};

// It has BigInt literals.
const BEYOND_ES5 = ['effect'];

const WEB = {
  TextEncoder,
  TextDecoder,
  URL,
  URLSearchParams,
  AbortController,
  MessageChannel: undefined,
  localStorage: { getItem: () => null },
  TransformStream,
  ReadableStream,
  WritableStream,
  BroadcastChannel: class {},
  EventTarget,
  Event,
  MessageEvent,
  Request,
  Response,
  Headers,
  atob,
  btoa,
  crypto,
  queueMicrotask,
};
const define = { 'process.env.NODE_ENV': '"production"' };
const options = { define, keepNames: false };
const PACKED = ['browser-pack', 'browser-pack, production'];
const at = project({ node_modules: link(corpus('node_modules')) });
const run = (code) => logsOf(`var self = globalThis; ${code}`, WEB);

for (const [clause, uses] of Object.entries({ m: BY_DEFAULT, '* as m': BY_NAME })) {
  for (const [name, use] of Object.entries(uses)) {
    t.test(name, async (t) => {
      // The extension decides what a default import of CommonJS gives.
      for (const entry of ['main.js', 'main.mjs']) {
        at.write({ [entry]: `import ${clause} from '${name}'; console.log(JSON.stringify(${use}))` });
        const expected = await run(await esbuildBundle(at(entry), { define }));
        t.match(expected, [/^(?!undefined$)./]);
        for (const route of entry === 'main.js' ? Object.keys(ALL_ROUTES) : PACKED)
          t.same(await run((await ALL_ROUTES[route](at(entry), options)).code), expected, `${entry} by ${route}`);
        if (entry !== 'main.js' || BEYOND_ES5.includes(name)) continue;
        for (const route of PACKED) {
          const { code } = await ALL_ROUTES[route](at(entry), { ...options, target: 'es5' });
          acorn.parse(code, { ecmaVersion: 5 });
          t.same(await run(code), expected, `as ES5 by ${route}`);
        }
      }
    });
  }
}
