'use strict';
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const manifest = require('../../package.json');
const { root, project } = require('./project');

const npm = (cwd, ...args) =>
  execFileSync('npm', args, { cwd, encoding: 'utf8', env: { ...process.env, NODE_OPTIONS: '' } });

const install = (cwd, ...args) =>
  npm(cwd, 'install', '--prefer-offline', '--ignore-scripts', '--no-audit', '--no-fund', ...args);

/** Packs a copy without scripts: `prepare` would rebuild dist/ under the other tests. */
function packed() {
  const staging = project({ 'package.json': { ...manifest, scripts: {} } });
  for (const name of ['bin', 'dist', 'docs', 'example', 'browserify.js', 'README.md', 'LICENSE'])
    fs.cpSync(path.join(root, name), staging(name), { recursive: true });
  const [{ filename, files }] = JSON.parse(npm(staging.dir, 'pack', '--json'));
  return { staging, tarball: staging(filename), files };
}

module.exports = { install, packed };
