'use strict';
const fs = require('node:fs');
const t = require('tap');
const { project } = require('../support/project');
const { random } = require('../support/random');
const { transformOf, takeRuns, outcomeOf } = require('../cache/support');

const STEPS = Number(process.env.STEPS ?? 40);
const NAMES = ['a', 'b', 'c'];
const ENDINGS = ['.ts', '.js', '/index.js'];

const transformWith = (word) =>
  transformOf(`text
    .replace('WORD', '${word}' + require('./helper') + options.word + process.env.FROM_CODE)
    .replace('SETTING', () => fs.readFileSync('.wordrc'))
    .replace('NOTE', () => (stream.emit('file', path.resolve('note.txt')), fs.readFileSync('note.txt')))
    .replace(/%(\\w+)%/, (_, name) => process.env[name])`);

function sourceFor({ pick, times, below }) {
  const lines = times(3, () =>
    pick([
      `import './${pick(NAMES)}';`,
      `import { gone } from './fixed.js'; gone;`,
      "import plain from './plain.cjs'; plain;",
      "try { require('./gone') } catch {}",
      '(name) => require(`./pages/${name}.js`);',
      'class Field { value; } process.env.NODE_ENV; LEVEL;',
      `'WORD SETTING NOTE %FROM_FILE% ${below(3)} \u00e9';`,
    ]),
  );
  return `${lines.filter((line, index) => lines.indexOf(line) === index).join('\n')}\nexport {};`;
}

/** Each changes one thing. Many keep a file's size, and all keep its time. */
function editsOf(choose, at, state) {
  const { pick, below, chance } = choose;
  const write = (name, contents) => {
    at.write({ [name]: contents });
    fs.utimesSync(at(name), 1e9, 1e9);
  };
  const remove = (name) => fs.rmSync(at(name), { force: true });
  const toggle = (name, ...values) => (state.flags[name] = state.flags[name] ? undefined : [`--${name}`, ...values]);
  return {
    change: () => write(`${pick(NAMES)}.ts`, sourceFor(choose)),
    add: () => write(pick(NAMES) + pick(ENDINGS), sourceFor(choose)),
    delete: () => remove(pick(NAMES) + pick(ENDINGS)),
    rename() {
      const stem = pick(NAMES);
      if (fs.existsSync(at(`${stem}.ts`))) fs.renameSync(at(`${stem}.ts`), at(`${stem}.js`));
    },
    page: () => (chance(60) ? write(`pages/${below(3)}.js`, `'WORD'`) : remove(`pages/${below(3)}.js`)),
    tsconfig: () => write('tsconfig.json', { compilerOptions: { useDefineForClassFields: chance(50) } }),
    package: () => write('package.json', { type: pick(['module', 'commonjs']) }),
    setting: () => write('.wordrc', `${below(9)}`),
    note: () => write('note.txt', `${below(9)}`),
    transform: () => write('tools/words.js', transformWith(below(9))),
    helper: () => write('tools/helper.js', `module.exports = ${below(9)}`),
    transformOption: () => (state.word = `w${below(3)}`),
    variable: () => (state.env[pick(['FROM_CODE', 'FROM_FILE', 'NODE_ENV'])] = pick(['a', 'b', undefined])),
    option: () => pick([() => toggle('debug'), () => toggle('details'), () => toggle('define', 'LEVEL=1')])(),
  };
}

t.test('after any edit, a warm run prints what a cold one prints', async (t) => {
  const choose = random(Number(process.env.SEED ?? 1));
  const at = project({
    'main.ts': `import './a'; import './b'; import './c'; import plain from './plain.cjs'; import { none } from './fixed.js';
      class Field { value: any } (name) => require(\`./pages/\${name}.js\`);
      console.log(plain, none, process.env.NODE_ENV, LEVEL, 'WORD SETTING NOTE %FROM_FILE%')`,
    ...Object.fromEntries(NAMES.map((name) => [`${name}/index.js`, ''])),
    'fixed.js': 'export const here = 1',
    'plain.cjs': 'exports.__esModule = true',
    'pages/first.js': '',
    'note.txt': '0',
    '.wordrc': '0',
    'tools/package.json': {},
    'tools/helper.js': 'module.exports = 0',
    'tools/words.js': transformWith(0),
  });
  const tools = Object.assign((name) => at('tools', name), { read: (name) => at.read(`tools/${name}`) });
  const state = { env: {}, flags: {}, word: 'w' };
  const edits = editsOf(choose, at, state);
  const order = Array.from({ length: STEPS }, () => choose.shuffle(Object.keys(edits))).flat();
  const runs = { cold: 0, warm: 0 };
  for (const name of order.slice(0, STEPS)) {
    edits[name]();
    const flags = Object.values(state.flags).flatMap((flag) => flag ?? []);
    const args = [
      'main.ts',
      '--commonjs',
      '--ignore-missing',
      '-t',
      '[',
      './tools/words.js',
      '--word',
      state.word,
      ']',
      ...flags,
    ];
    const cold = outcomeOf(at, args, state.env);
    runs.cold += takeRuns(tools).length;
    t.strictSame(outcomeOf(at, [...args, '--cache-dir', 'kept'], state.env), { ...cold, status: 0 }, name);
    runs.warm += takeRuns(tools).length;
  }
  t.ok(runs.warm < runs.cold * 0.75, `${runs.warm} runs of the transform in place of ${runs.cold}`);
});
