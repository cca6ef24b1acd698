'use strict';
const fs = require('node:fs');
const path = require('node:path');
const { promisify } = require('node:util');
const t = require('tap');
const Original = require('assets');
const Assets = require('depstream/assets');
const { project, failureOf } = require('../support/project');

const image = (extension) => fs.readFileSync(path.join(__dirname, 'images', `teal.${extension}`));
const at = project({
  ...Object.fromEntries(
    ['png', 'jpg', 'gif', 'webp', 'avif'].map((extension) => [`assets/images/page/a.${extension}`, image(extension)]),
  ),
  'assets/images/a b.png': image('png'),
  'assets/images/é #1.png': image('png'),
  'assets/fonts/a.woff': 'font',
  'both.png': '',
  'assets/images/both.png': '',
  'sized.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="20px" height="10"><path d="M0 0"/></svg>\n',
  'boxed.svg': `<?xml version="1.0"?><!-- <svg width="1" height="1"> ${'x'.repeat(2000)} --><svg viewBox="0,0 30 15.5"/>`,
  'percent.svg': '<svg width="100%" height="100%" viewBox="0 0 40 20"/>',
  'wide.svg': '<svg width="80" viewBox="0 0 40 20"/>',
});
const base = { basePath: at.dir, loadPaths: ['assets/fonts', 'assets/images'] };

t.test('answers are those of assets 3.0.1', async (t) => {
  const inPath = (_file, pathname) => ({
    pathname: `${path.dirname(pathname)}/v1${path.extname(pathname)}`,
    query: false,
  });
  const variants = [
    {},
    { baseUrl: '/wp-content/themes/x' },
    { baseUrl: 'http://example.com' },
    { baseUrl: 'https://example.com/a/' },
    { relativeTo: 'assets/css' },
    { loadPaths: 'assets/*' },
    { loadPaths: 'assets/**' },
    { cachebuster: true },
    { cachebuster: () => 'v1' },
    { cachebuster: () => 7 },
    { cachebuster: () => '' },
    { cachebuster: inPath },
    { cachebuster: () => ({ query: 'q' }) },
  ];
  const questions = [
    ['path', 'page/a.gif'],
    ['url', 'page/a.jpg'],
    ['url', 'a.woff?x=1#id'],
    ['url', 'a.woff#id'],
    ['data', 'page/a.png'],
    ['data', 'sized.svg#id'],
    ['data', 'a.woff'],
    ['size', 'page/a.webp'],
    ['size', 'sized.svg'],
  ];
  for (const variant of variants) {
    const answers = (Class) =>
      Promise.all(questions.map(([method, to]) => new Class({ ...base, ...variant })[method](to)));
    t.same(await answers(Assets), await answers(Original), JSON.stringify(variant));
  }
  t.equal(
    (await failureOf(Assets.url('gone.png?x', base))).message,
    (await failureOf(Original.url('gone.png?x', base))).message,
  );
});

t.test('methods and statics, with promises and callbacks', async (t) => {
  const assets = Assets(base);
  t.ok(assets instanceof Assets);
  t.equal(await new Promise((resolve) => assets.url('a.woff', (_error, url) => resolve(url))), '/assets/fonts/a.woff');
  t.equal(await promisify(Assets.path)(at('both.png')), at('both.png'));
  t.match(await failureOf(promisify(Assets.size)('a.woff', base)), { code: 'UNKNOWN_SIZE', message: /a\.woff/ });
});

t.test('load paths come before the base path, unless basePathFirst', async (t) => {
  t.equal(await Assets.path('both.png', base), at('assets/images/both.png'));
  t.equal(await Assets.path('both.png', { ...base, basePathFirst: true }), await Original.path('both.png', base));
});

t.test('names are encoded, and a content buster follows the bytes', async (t) => {
  t.equal(await Assets.url('a%20b.png', base), '/assets/images/a%20b.png');
  t.equal(await Assets.url('é #1.png', { ...base, relativeTo: 'assets' }), 'images/%C3%A9%20%231.png');
  const [one, copy, other] = await Promise.all(
    ['a b.png#x', 'page/a.png#x', 'page/a.gif#x'].map(
      async (to) => /\?(\w+)#x$/.exec(await Assets.url(to, { ...base, cachebuster: 'content' }))[1],
    ),
  );
  t.ok(one === copy && one !== other);
});

t.test('sizes', async (t) => {
  for (const extension of ['png', 'jpg', 'gif', 'webp', 'avif'])
    t.strictSame(await Assets.size(`page/a.${extension}`, base), { width: 12, height: 8 }, extension);
  t.same(await Promise.all(['boxed', 'percent', 'wide'].map((name) => Assets.size(`${name}.svg`, base))), [
    { width: 30, height: 15.5 },
    { width: 40, height: 20 },
    { width: 80, height: 40 },
  ]);
  const damaged = image('avif');
  damaged.writeUInt32BE(0, damaged.indexOf('ispe') - 4);
  at.write({ 'damaged.avif': damaged.subarray(0, damaged.indexOf('ispe') + 6) });
  t.match(await failureOf(Assets.size('damaged.avif', base)), { code: 'UNKNOWN_SIZE' });
});
