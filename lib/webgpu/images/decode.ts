// Decoding and resizing, by sharp.
import { messageOf } from '../../errors';
import type { Size } from '../../support/size';
import { warn } from '../../support/text';
import { importPeer } from '../peers';
import type { Pixels } from './pixels';

interface Sharp {
  autoOrient(): Sharp;
  toColourspace(name: string): Sharp;
  ensureAlpha(): Sharp;
  resize(options: object): Sharp;
  raw(): Sharp;
  toBuffer(options: { resolveWithObject: true }): Promise<{ data: Uint8Array; info: Size }>;
}

async function open(bytes: Uint8Array, options: object): Promise<Sharp> {
  const sharp = await importPeer<{ default: (bytes: Uint8Array, options: object) => Sharp }>(
    'sharp',
    'Loading or resizing an image',
  );
  // It knows a Buffer from any realm, and a Uint8Array only from its own.
  return sharp.default(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), options);
}

async function pixelsFrom(image: Sharp): Promise<Pixels> {
  const { data, info } = await image.raw().toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

export async function decode(
  name: string,
  read: () => Promise<ArrayBuffer>,
  ignoreIcc = false,
): Promise<Pixels> {
  try {
    const image = await open(new Uint8Array(await read()), { ignoreIcc });
    return await pixelsFrom(image.autoOrient().toColourspace('srgb').ensureAlpha());
  } catch (error) {
    // A loader that is given no error callback says nothing, and its texture stays black.
    warn('CANVAS', `${name} did not load. ${messageOf(error)}`);
    throw error;
  }
}

export async function resize(
  { data, width, height }: Pixels,
  size: Size,
  quality: ResizeQuality,
): Promise<Pixels> {
  const kernel = { pixelated: 'nearest', low: 'linear', medium: 'cubic', high: 'lanczos3' }[quality];
  const image = await open(data, { raw: { width, height, channels: 4 } });
  return await pixelsFrom(image.resize({ ...size, fit: 'fill', kernel }));
}
