'use strict';
// A native parser or compiler that runs out of stack ends the process, so these run in one of their own.
const t = require('tap');
const { checkNesting } = require('../../dist/detect/script/nesting');
const { project, run } = require('../support/project');

/** Text before, repeated opening, middle, repeated closing. */
const DEEP = [
  ['x=', '(', '1', ')'],
  ['', 'f(()=>{', '', '})'],
  ['', 'function f(){\n', '', '}\n'],
  ['x=', '{a:', '1', '}'],
  ['x=', '[")",', '1', ']'],
  ['x=', '`${', '1', '}`'],
  ['x=a', '+a', '', ''],
  ['x=a', '\n&& a', '', ''],
  ['x=a', '**a', '', ''],
  ['x=a', '.a()', '', ''],
  ['x=a', '?.a', '', ''],
  ['x=a', '[0]', '', ''],
  ['x=a', '``', '', ''],
  ['x=a', '!', '', ''],
  ['x=a', ' as A', '', ''],
  ['if(a){}', 'else if(a){}', '', ''],
  ['if(a)b;', '\nelse if(a)b;', '', ''],
  ['', 'if(a)', ';', ''],
  ['', 'if(a)\n', ';', ''],
  ['', 'while(a)', ';', ''],
  ['', 'for(;;)', ';', ''],
  ['', 'do ', ';', 'while(a);'],
  ['x=', 'a?b:', 'c', ''],
  ['', 'a=', '1', ''],
  ['', 'a+=', '1', ''],
  ['x=', 'a=>', '1', ''],
  ['x=', '- ', 'a', ''],
  ['x=', '~', 'a', ''],
  ['x=', 'new ', 'a', ''],
  ['x=', 'typeof\n', 'a', ''],
  ['x=', '<a>', '', '</a>'],
  ['x=', "<a>it's,\n", '', '</a>'],
  ['x=', '<a>&nbsp;\n', '', '</a>'],
  ['x=', '<a>http://b <a>', '\n', '</a></a>'],
  ['export const x=', '<a>\nexport ', '', '</a>'],
  ['x=', '<a>`<a>`/<a>/', '', '</a></a></a>'],
  ['x=', '<a b={', '1', '}/>'],
  ['let a:', 'A<', 'B', '>'],
  ['let a:', 'A<B,', 'B', '>'],
  ['let a:B', '[]', '', ''],
  ['let a:', 'keyof ', 'B', ''],
  ['let a:', '()=>', 'B', ''],
  ['let a:', 'A extends B?C:', 'D', ''],
  ['namespace a', '.a', '{}', ''],
];

const sourceOf = ([before, opening, middle, closing], depth) =>
  `export {};${before}${opening.repeat(depth)}${middle}${closing.repeat(depth)}`;

function passes(source) {
  try {
    checkNesting({ source, dialect: { jsx: true }, maxNesting: 1000 });
    return true;
  } catch (error) {
    if (error.code !== 'LIMIT_EXCEEDED') throw error;
    return false;
  }
}

t.test(
  'the deepest sources that are not refused are lowered, unless they are too deep for an engine too',
  async (t) => {
    const at = project();
    for (const shape of DEEP) {
      let [deepest, refused] = [0, 1 << 16];
      while (refused - deepest > 1) {
        const depth = (deepest + refused) >> 1;
        if (passes(sourceOf(shape, depth))) deepest = depth;
        else refused = depth;
      }
      at.write({ 'a.tsx': sourceOf(shape, deepest) });
      const { status, stderr } = run('module-deps', ['a.tsx', '--commonjs', '--ignore-missing'], at.dir);
      // V8 runs out of stack on these, so a bundle of one would throw.
      const expected = /^(?:a=>|new |<a>)/.test(shape[1]) && stderr.includes('too deeply for the stack') ? 1 : 0;
      t.same(
        [status, deepest >= 200, passes(sourceOf(shape, refused))],
        [expected, true, false],
        JSON.stringify(shape),
      );
    }
  },
);

t.test('a source that passes for its small size also passes when its tokens are read', async (t) => {
  const padding = ' '.repeat(20_000);
  const depths = Array.from({ length: 40 }, (_item, step) => Math.round(100 * 1.15 ** step));
  const differs = (source) => passes(source) !== passes(source + padding);
  t.same(
    DEEP.filter((shape) => depths.some((depth) => differs(sourceOf(shape, depth)))),
    [],
  );
});

t.test('long sources that are not deep pass', async (t) => {
  for (const piece of [
    'a = b < c\n',
    'if (a) b();',
    'if(a){b()}',
    'function f(){}',
    'f<A, B>(c);',
    'x = <a>b</a>;',
    'x = <a/>\n',
    'case 1: ',
    'type A = B<C, D>\n',
    '"([{";/[([{]/;`([{`;/* ([{ */',
  ])
    t.ok(passes(piece.repeat(10_000)), JSON.stringify(piece));
});

t.test('classes in the extends clauses of others take no more than their size', async (t) => {
  const at = project();
  for (const [opening, closing] of [
    ['class extends ', '{}'],
    ['class extends mix({ a: ', '}) {}'],
    ['class B extends (() => { return ', '})() {}'],
  ]) {
    const lower = (file, depth) => {
      at.write({ [file]: sourceOf(['x=', opening, 'A', closing], depth) });
      return run('module-deps', [file, '--commonjs'], at.dir);
    };
    t.equal(lower('a.js', 16).status, 0);
    t.equal(lower('a.js', 40).status, 0, 'plain JavaScript needs no compiler');
    t.equal(lower('a.ts', 40).status, 0);
  }
});
