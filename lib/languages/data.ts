import type { Language } from './language';

function extensions(names: string): string[] {
  return names.split(' ').map((name) => `.${name}`);
}

export const json: Language = {
  name: 'JSON',
  extensions: ['.json'],
  format: 'commonJS',
  lowering: 'value',
  inert: true,
  readByTools: true,
};

export const text: Language = {
  name: 'text',
  extensions: extensions(
    'txt md markdown csv tsv xml yaml yml toml graphql gql glsl vert frag wgsl vtt webmanifest gltf',
  ),
  format: 'asset',
  lowering: 'string',
  readByTools: true,
};

export const svg: Language = { name: 'SVG', extensions: ['.svg'], format: 'asset', lowering: 'dataUri' };

export const binary: Language = {
  name: 'binary',
  extensions: [
    ...extensions('png apng jpg jpeg gif webp avif bmp ico cur tif tiff heic jxl woff woff2 ttf otf eot'),
    ...extensions('mp3 mp4 m4a mov ogg oga ogv opus wav flac aac webm pdf zip gz wasm node glb'),
  ],
  format: 'asset',
  lowering: 'dataUri',
  binary: true,
  inert: true,
};
