'use strict';
const fs = require('node:fs');
const http = require('node:http');
const path = require('node:path');
const { once } = require('node:events');
const { lookup } = require('mime-types');
const { chromium } = require('playwright-core');

function findChromium() {
  const onPath = process.env.PATH.split(path.delimiter).flatMap((dir) =>
    ['chromium', 'chromium-browser', 'google-chrome'].map((name) => path.join(dir, name)),
  );
  const found = process.env.CHROMIUM ?? onPath.find((file) => fs.existsSync(file));
  if (!found) throw new Error('Install Chromium, or set CHROMIUM to its path');
  return found;
}

/** Serves a folder on the loopback address and opens a page of it. `problems` gathers errors and failed requests. */
async function openPage(t, dir, name, options) {
  const server = http.createServer((request, response) => {
    const file = path.join(dir, decodeURIComponent(new URL(request.url, 'http://localhost').pathname));
    fs.readFile(file, (error, body) =>
      response.writeHead(error ? 404 : 200, { 'content-type': lookup(file) || 'text/plain' }).end(body),
    );
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-quic'] });
  t.teardown(() => browser.close().then(() => server.close()));
  const page = await browser.newPage(options);
  const problems = [];
  const requests = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('requestfailed', (request) => problems.push(request.url()));
  page.on('response', (response) => (response.ok() ? requests : problems).push(new URL(response.url()).pathname));
  await page.goto(`http://127.0.0.1:${server.address().port}/${name}`, { waitUntil: 'networkidle' });
  return { page, problems, requests };
}

module.exports = { findChromium, openPage };
