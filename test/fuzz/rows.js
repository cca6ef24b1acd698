'use strict';
// The line-by-line row reader against JSONStream's layout and JSON.parse, in random pieces and cut short.
const JSONStream = require('JSONStream');
const { readRows } = require('../../dist/cli/row-reader');
const { collect } = require('../support/project');

async function rows({ pick, times, below, chance }) {
  const text = () => times(5, () => pick(['a', '"', '\\', '\n', ']', '}', ',', 'é', '😀', '\u2028'])).join('');
  const make = () => ({ id: `/${text()}`, source: text(), deps: { [`./${text()}`]: pick([false, text()]) } });
  const given = [make(), ...times(3, make)];
  const lines = given.map((row) => JSON.stringify(row));
  const array = pick([
    (await collect(JSONStream.stringify(), ...given)).join(''),
    JSON.stringify(given),
    JSON.stringify(given, null, 2),
    `[\n${lines.join(',\n')}\n]`,
    `[\n${lines.join('\n,')}]`,
    undefined,
  ]);
  const whole = (array ?? `${lines.join('\n')}\n`).replaceAll('\n', pick(['\n', '\r\n', '\r']));
  const cut = array !== undefined && chance(40);
  const input = cut ? whole.slice(0, below(whole.trimEnd().length)) : whole;
  const bytes = pick([
    Buffer.from(input),
    Buffer.from(`\ufeff${input}`),
    Buffer.from(`\ufeff${input}`, 'utf16le'),
    Buffer.from(`\ufeff${input}`, 'utf16le').swap16(),
  ]);
  const pieces = [];
  for (let at = 0; at < bytes.length; at += pieces.at(-1).length)
    pieces.push(bytes.subarray(at, at + 1 + below(pick([4, 60, 900]))));
  let actual = [];
  try {
    for await (const row of readRows(pieces, 1e6, () => undefined)) actual.push(row);
  } catch (error) {
    actual = error.code;
  }
  return { input, actual, expected: cut ? 'INVALID_INPUT' : given, telling: true };
}

module.exports = { rows };
