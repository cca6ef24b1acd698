import { readTags } from '../detect/markup/tags';
import { failure } from '../errors';
import { decodeText } from '../files/decode';
import { mimeOf } from '../files/mime';
import { imageSize } from '../libraries';
import { extensionOf } from '../paths';

export interface Size {
  width: number;
  height: number;
}

const PIXELS_PER_UNIT = new Map(
  Object.entries({ '': 1, px: 1, pt: 4 / 3, pc: 16, in: 96, cm: 96 / 2.54, mm: 96 / 25.4, em: 16, rem: 16, ex: 8 }),
);

/** SVG is left as text, which is smaller than base64. */
export function dataUri(file: string, bytes: Buffer): string {
  const mime = mimeOf(file);
  if (mime !== 'image/svg+xml' || extensionOf(file) === '.svgz')
    return `data:${mime};base64,${bytes.toString('base64')}`;
  return `data:${mime};charset=utf-8,${encodeURIComponent(decodeText(bytes, file).trim())}`;
}

/** A percentage is no length of the image's own. */
function pixels(length = ''): number | undefined {
  const [, number, unit] = /^([\d.]+(?:e[+-]?\d+)?)([a-z]*)$/.exec(length.trim().toLowerCase()) ?? [];
  return Number(number) * (PIXELS_PER_UNIT.get(unit) ?? NaN) || undefined;
}

// image-size looks for the root in the first kilobyte only, and rounds.
function svgSize(text: string): Size | undefined {
  const attributes = readTags(text, { xml: true }).find(
    ({ name }) => name === 'svg' || name.endsWith(':svg'),
  )?.attributes;
  const width = pixels(attributes?.get('width')?.value);
  const height = pixels(attributes?.get('height')?.value);
  if (width && height) return { width, height };
  const [, , boxWidth, boxHeight] = (attributes?.get('viewbox')?.value ?? '')
    .trim()
    .split(/[\s,]+/)
    .map(Number);
  if (!(boxWidth > 0 && boxHeight > 0)) return undefined;
  if (width) return { width, height: (width * boxHeight) / boxWidth };
  return height ? { width: (height * boxWidth) / boxHeight, height } : { width: boxWidth, height: boxHeight };
}

const SIGNATURES = { JPEG: /^\xff\xd8/, PNG: /^\x89PNG/, GIF: /^GIF8/, WebP: /^RIFF.{4}WEBP/s, AVIF: /^.{4}ftypavi/s };

/** The type of image that a file's first bytes, or else its name, say it is. */
function claimedType(file: string, bytes: Buffer): string | undefined {
  const start = bytes.toString('latin1', 0, 12);
  const types = Object.entries(SIGNATURES);
  return (types.find(([, signature]) => signature.test(start)) ??
    types.find(([type]) => mimeOf(file) === `image/${type.toLowerCase()}`))?.[0];
}

export function sizeOf(file: string, bytes: Buffer): Size {
  const isSvg = extensionOf(file) === '.svg';
  let size: (Size & { orientation?: number }) | undefined;
  let cause: unknown;
  try {
    size = isSvg ? svgSize(decodeText(bytes, file)) : imageSize().imageSize(bytes);
  } catch (error) {
    cause = error;
  }
  const { width, height, orientation = 1 } = size ?? {};
  // Exif's orientations from 5 on turn the picture by a quarter.
  if (width && height)
    return orientation >= 5 && orientation <= 8 ? { width: height, height: width } : { width, height };
  const type = isSvg ? undefined : claimedType(file, bytes);
  if (type)
    throw failure('UNKNOWN_SIZE', `Invalid ${type} file: ${file}`, {
      file,
      cause,
      cure: 'The image is damaged or cut short; save it again.',
    });
  const cure = isSvg
    ? 'Give the svg element a viewBox, or a width and height.'
    : 'Use a PNG, JPEG, GIF, WebP, AVIF or SVG file.';
  throw failure('UNKNOWN_SIZE', `${isSvg ? 'SVG has no size' : 'File type not supported'}: ${file}`, {
    file,
    cause,
    cure,
  });
}
