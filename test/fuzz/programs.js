'use strict';
// Programs of loops, closures, destructuring, and `await` and `yield` in every operand. Each logs all that it computes.

const PRELUDE = `let count = 0; const later = [];
const show = (value) => typeof value === 'function' ? 'function' : JSON.stringify(value);
const note = (value) => (console.log(count++, show(value)), value);
const box = { n: 1, list: [1, 2, 3], get(a, b) { return this.n + a + (b || 0); } };
class Pair { constructor(a, b) { this.sum = a + b; } }
const tag = (parts, ...values) => parts.length + values.reduce((a, b) => a + b, 0);`;

function generate({ pick, below, chance, times }) {
  let fresh = 0;

  /** Always a number. `pause` is the keyword that the function around it allows. */
  function expression(scope, depth) {
    const next = () => expression(scope, depth - 1);
    const variable = () => pick(scope.writable);
    if (depth <= 0) return pick([() => String(below(9)), () => pick(scope.readable), () => 'box.n'])();
    if (scope.pause && chance(30)) return `(${pick(scope.pause)} ${next()})`;
    const paused = (text) => (scope.pause && chance(50) ? `(${pick(scope.pause)} ${text})` : text);
    const inner = () => expression({ ...scope, pause: undefined, isNested: true }, depth - 1);
    return pick([
      () => `(${next()} ${pick(['+', '-', '*', '&&', '||', '??', ','])} ${next()})`,
      () => `((${next()} % 3) ** (${next()} & 1))`,
      () => `(${next()} % 2 ? ${next()} : ${next()})`,
      () => `(${variable()} ${pick(['=', '+=', '-=', '||=', '&&=', '??='])} ${next()})`,
      () => `(${paused('box')}.n ${pick(['=', '+=', '&&='])} ${next()} % 100)`,
      () => `(${paused('box.list')}[${next()} & 1] ${pick(['=', '+='])} ${next()})`,
      () => `${paused('box.list')}[${next()} & 1]`,
      () => `(${variable()}${pick(['++', '--'])})`,
      () => `note(${next()})`,
      () => `${paused('box')}${pick(['.', '?.'])}get(${next()}, ${next()})`,
      () => `box.get(...[${next()}], ${next()})`,
      () => `new Pair(${next()}, ${next()}).sum`,
      () => `note([${next()}, ...${paused('box.list')}, ${next()}]).length`,
      () => `note({ a: ${next()}, ['k' + ${next()}]: ${next()}, ...${paused('{ b: box.n }')}, c: ${next()} }).a`,
      () => `note(\`\${${next()}}-\${${next()}}\`).length`,
      () => `tag\`a\${${next()}}b\${${next()}}\``,
      () => `([${variable()}, ${variable()} = ${next()}] = [${next()}])[0]`,
      () => `({ a: ${variable()} = ${next()}, ['n']: ${variable()} } = ${paused('box')}).n`,
      () => `later.push(() => ${inner()})`,
      () => (scope.isNested ? '1' : 'later.push(() => this.n + arguments.length)'),
      () =>
        scope.pause?.includes('yield')
          ? `((yield* [${next()}, ${next()}]) || 0)`
          : `[...'ab', ...new Set([${next()}])].length`,
      () => `({ __proto__: box, get(a) { return super.get(a, ${inner()}); } }).get(${next()})`,
      () => `((a = ${inner()}) => a + ${inner()})()`,
      () => `(({ n, ...rest }, m = n) => m + Object.keys(rest).length)(${paused('box')})`,
      () => `new (class { static s = ${inner()}; f = ${inner()}; #p = this.f; get p() { return this.#p; } })().p`,
    ])();
  }

  function block(scope, depth, more = []) {
    const inner = { ...scope, readable: [...scope.readable, ...more], writable: [...scope.writable] };
    return `{ ${[...times(2, () => statement(inner, depth - 1)), statement(inner, 0)].join(' ')} }`;
  }

  function statement(scope, depth) {
    const value = () => expression(scope, 1 + below(2));
    const name = `v${fresh++}`;
    const declares = (text, ...names) => (scope.readable.push(...names), text);
    const loop = (...names) => block({ ...scope, inLoop: true }, depth, names);
    const simple = [
      () => `note(${expression(scope, 3)});`,
      () => `note(${value()});`,
      () => declares(`${pick(['let', 'const'])} ${name} = ${value()};`, name),
      () => declares(`var ${name} = (${name} || 0) + ${value()};`, name),
      () => declares(`const { n: ${name}, z: ${name}z = ${value()}, ...${name}r } = box;`, name, `${name}z`),
      () => declares(`let [${name}, , ${name}z = ${value()}] = [${value()}];`, name, `${name}z`),
      () => `later.push(() => ${pick(scope.readable)});`,
      () => (scope.inLoop ? `if (${value()} % 3 === 0) ${pick(['break', 'continue'])};` : ';'),
      () => `if (${value()} % 11 === 7) return ${value()};`,
    ];
    const nested = [
      () => `for (let ${name} = 0; ${name} < 2; ${name}++) ${loop(name)}`,
      () =>
        `for (let ${name} = 0, first = () => ${name}; ${name} < 2; later.push(first, () => ${name}), ${name}++) ${loop(name)}`,
      () => `for (const ${name} of [${value()}, ${value()}]) ${loop(name)}`,
      () => `for (const [${name}, ${name}z = ${value()}] of new Set([[1], [2, 3]])) ${loop(name, `${name}z`)}`,
      () => `for (let ${name} in { a: ${value()}, b: 1 }) { later.push(() => ${name}); ${loop()} }`,
      () => (scope.pause?.includes('await') ? `for await (const ${name} of [${value()}, 2]) ${loop(name)}` : ';'),
      () => `{ let ${name} = 0; do ${loop(name)} while (${name}++ < 1); }`,
      () => `if (${value()} % 2) ${block(scope, depth)} else ${block(scope, depth)}`,
      () => `switch (${value()} & 1) { case ${value()} & 1: ${block(scope, depth)} default: ${block(scope, depth)} }`,
      () =>
        `try { ${block(scope, depth)} throw ${value()}; } catch (${name}) ${block(scope, depth, [name])} finally { note(${value()}); }`,
      () => `{ let x = ${below(9)}; ${block(scope, depth)} }`,
      () =>
        `${name}: for (let i = 0; i < 2; i++) for (let j = 0; j < 3; j++) { later.push(() => i * 10 + j); if (${value()} % 2) ${pick(['continue', 'break'])} ${name}; ${loop('i', 'j')} }`,
      () =>
        `for (let ${name} = 0; ${name} < 2; ${name}++) { class C { static #n = ${name}; static read = () => C.#n; } let unset; later.push(C.read, () => unset); note(unset); unset = ${value()}; }`,
    ];
    return pick(depth > 0 && chance(70) ? nested : simple)();
  }

  const [head, pause] = pick([
    ['function', undefined],
    ['async function', ['await']],
    ['function*', ['yield']],
    ['async function*', ['await', 'yield']],
  ]);
  const body = block({ readable: ['x', 'y', 'outer'], writable: ['x', 'y', 'outer'], pause }, 3);
  // Each pause gives the caller a turn, in which it changes what the function has read.
  return `${PRELUDE}
let outer = 5;
${head} main(x, { y = 2 } = {}) ${body}
function step(steps, sent) {
  return Promise.resolve(steps.next(sent)).then(({ done, value }) => (outer++, box.n++, note(value), done || step(steps, value)));
}
const result = main.call(box, 1);
outer += 10;
(${head.endsWith('*')} ? step(result) : Promise.resolve(result).then(note)).then(() => note([outer, box, later.map((f) => f())]));`;
}

module.exports = { generate };
