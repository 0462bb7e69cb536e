// Which of a surface's formats serves a requested colour space and depth.
import { VulkanError } from '../errors';
import { VkColorSpace, VkFormat } from '../native/vulkan';
import type { PixelFormat, BitDepth } from './formats';
import { COLOR_SPACES, SDR_WHITE_NITS, SPACES, type ColorSpace } from './spaces';

export interface PreferredColour {
  spaces: readonly ColorSpace[];
  depth: BitDepth | undefined;
}

export interface Offers {
  /** Each a VkFormat and a VkColorSpaceKHR. */
  formats: readonly (readonly number[])[];
  /** What the desktop shows a linear 1 as. */
  linearWhiteNits: number;
  /** Compositors and drivers list HDR for such a monitor too, and then clip it. */
  hasSdrMonitor?: boolean;
}

export interface Colour {
  space: ColorSpace;
  depth: BitDepth;
  /** Of the frames that are drawn. */
  format: PixelFormat;
  surface: { format: PixelFormat; colorSpace: number };
  /** Set where frames are drawn on a stand-in, and then given to the surface in linear light. */
  linear?: { gain: number; encoded: boolean };
}

export const PLAIN: PreferredColour = { spaces: ['srgb'], depth: undefined };

/** Best first. */
const FORMATS: Record<BitDepth, PixelFormat[]> = {
  8: ['bgra8', 'rgba8'],
  10: ['rgb10a2', 'bgr10a2'],
  16: ['rgba16float'],
};
const STAND_INS: Record<BitDepth, PixelFormat> = { 8: 'rgba8', 10: 'rgb10a2', 16: 'rgba16float' };
/** The depths to try, where none is named. */
const DEPTHS: Record<ColorSpace, BitDepth[]> = {
  srgb: [8],
  'srgb-linear': [16],
  'display-p3': [8, 10, 16],
  'rec2100-pq': [10, 16],
};

function serve(space: ColorSpace, depth: BitDepth, { formats, linearWhiteNits }: Offers): Colour | undefined {
  const find = (colorSpace: number, bits: BitDepth): Colour['surface'] | undefined => {
    const format = FORMATS[bits].find((name) =>
      formats.some(([own, its]) => own === VkFormat[name] && its === colorSpace),
    );
    return format && { format, colorSpace };
  };
  const gain = SDR_WHITE_NITS / linearWhiteNits;
  const direct = find(VkColorSpace[space], depth);
  if (direct && (space !== 'srgb-linear' || gain === 1))
    return { space, depth, format: direct.format, surface: direct };
  // Fewer bits of linear light would show steps in dark tones.
  const surface =
    direct ?? (space === 'display-p3' ? find(VkColorSpace['display-p3-linear'], 16) : undefined);
  return surface && { space, depth, format: STAND_INS[depth], surface, linear: { gain, encoded: !direct } };
}

/** For each space that the surface has, its depths. */
export function depthsOffered(offers: Offers): Partial<Record<ColorSpace, BitDepth[]>> {
  const all = COLOR_SPACES.filter((space) => DEPTHS[space].some((depth) => serve(space, depth, offers)));
  return Object.fromEntries(
    all.map((space) => [space, ([8, 10, 16] as const).filter((depth) => serve(space, depth, offers))]),
  );
}

export const spellDepths = (offered: Partial<Record<ColorSpace, number[]>>): string =>
  Object.entries(offered)
    .map(([space, depths]) => `${space} (${depths.join(', ')} bits)`)
    .join(', ');

/** Every way to serve it, best first. Throws if there is none. */
export function chooseColours({ spaces, depth }: PreferredColour, offers: Offers): [Colour, ...Colour[]] {
  const isClipped = (space: ColorSpace): number =>
    Number(offers.hasSdrMonitor === true && SPACES[space].isHdr);
  const [best, ...others] = spaces
    .toSorted((a, b) => isClipped(a) - isClipped(b))
    .flatMap((space) =>
      (depth ? [depth] : DEPTHS[space]).flatMap((bits) => serve(space, bits, offers) ?? []),
    );
  if (best) return [best, ...others];
  throw new VulkanError(
    'ERR_VK_UNSUPPORTED',
    `This surface has no ${spaces.join(' or ')}${depth ? ` at ${depth} bits` : ''}. It has ${spellDepths(depthsOffered(offers))}. A list of spaces falls to the first that it has.`,
  );
}
