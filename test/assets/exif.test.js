'use strict';
const fs = require('node:fs');
const path = require('node:path');
const t = require('tap');
const Assets = require('depstream/assets');
const { project, failureOf } = require('../support/project');

const jpeg = fs.readFileSync(path.join(__dirname, 'images/teal.jpg'));

function turned(orientation) {
  const tiff = `4d4d002a00000008 0001 0112 0003 00000001 000${orientation}0000 00000000`;
  const segment = Buffer.from(`ffe1 0022 457869660000 ${tiff}`.replaceAll(' ', ''), 'hex');
  return Buffer.concat([jpeg.subarray(0, 2), segment, jpeg.subarray(2)]);
}

t.test('a size follows the Exif orientation', async (t) => {
  const at = project({ 'plain.jpg': jpeg, 'upside-down.jpg': turned(3), 'on-its-side.jpg': turned(6) });
  const { width, height } = await Assets.size(at('plain.jpg'));
  t.not(width, height);
  t.same(await Assets.size(at('upside-down.jpg')), { width, height });
  t.same(await Assets.size(at('on-its-side.jpg')), { width: height, height: width });
});

t.test('a damaged image is called so', async (t) => {
  const at = project({ 'cut.jpg': jpeg.subarray(0, 30) });
  t.match(await failureOf(Assets.size(at('cut.jpg'))), { message: /^Invalid JPEG file: .*cut\.jpg/, cure: /damaged/ });
});
