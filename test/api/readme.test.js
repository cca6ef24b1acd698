'use strict';
// Runs the examples under "Use" and "In a program"; their comment lines are the expected output.
const fs = require('node:fs');
const path = require('node:path');
const t = require('tap');
const { root, project, installed, shell } = require('../support/project');

const readme = fs.readFileSync(path.join(root, 'README.md'), 'utf8');
const sections = readme.split(/^## /m).filter((text) => /^(?:Use|In a program)\n/.test(text));
const examples = [...sections.join('').matchAll(/```(sh|js)\n([^]*?)```/g)];
const at = project(installed('depstream', 'static-reference'));
fs.cpSync(path.join(root, 'example'), at('example'), { recursive: true });

t.plan(3);
for (const [, language, code] of examples) {
  at.write({ 'example.mjs': code });
  const { status, stdout, stderr } = shell(language === 'sh' ? `set -e\n${code}` : 'node example.mjs', at.dir);
  const expected = [...code.matchAll(/^(?:#|\/\/) (.*\n)/gm)].map(([, line]) => line).join('');
  t.same({ status, stdout, stderr }, { status: 0, stdout: expected, stderr: '' }, language);
}
