import { checkBarrierOptions, type BarrierOptions, type RequestedBarrier } from '../barrier/options';
import type { BitDepth } from '../colour/formats';
import { checkHdrMetadata, type HdrMetadata } from '../colour/metadata';
import { COLOR_SPACES, type ColorSpace } from '../colour/spaces';
import { limits } from '../limits';
import { VkPresentMode } from '../native/vulkan';
import * as check from '../support/checks';

/** When frames replace each other: `'fifo'` shows every frame for at least one refresh. */
export type PresentMode = 'fifo' | 'fifo-relaxed' | 'mailbox' | 'immediate';

/** When `acquire` ends: `'throughput'` as soon as it may, and `'latency'` as late as can still make the next refresh. */
export type Pacing = 'throughput' | 'latency';

/** How a swapchain presents. */
export interface SwapchainOptions {
  /** A mode, or a list in order of preference. Every surface has `'fifo'`, the default. */
  presentMode?: PresentMode | readonly PresentMode[];
  /** A preference, raised or lowered to what the surface allows. Default: its minimum plus one. */
  imageCount?: number;
  /** `acquire` waits while this many presents are outstanding. Default: 2. */
  maxFrameLatency?: number;
  /** Default: `'throughput'`. */
  pacing?: Pacing;
  /** The most frames that `acquire` gives in a second, also where nothing else paces it. Default: `Infinity`. */
  maxFrameRate?: number;
  /** Flips together with other swapchains. `true` is all of this user's on the machine. */
  barrier?: boolean | BarrierOptions;
  /** A space, or a list in order of preference. Every surface has `'srgb'`, the default. */
  colorSpace?: ColorSpace | readonly ColorSpace[];
  /** Default: 8, but 10 for `'rec2100-pq'` and 16 for `'srgb-linear'`. */
  bitDepth?: BitDepth;
  /** Goes to an HDR display. On any other it gives the peak that uploads are tone-mapped from. */
  hdrMetadata?: HdrMetadata;
}

/** What {@link Swapchain.configure} can change. Whatever is left out stays as it is. */
export interface SwapchainChanges extends SwapchainOptions {
  /** In pixels. Where no window decides the size, 0 suspends `acquire` until there is one again. */
  width?: number;
  /** In pixels, like `width`. */
  height?: number;
}

/** @internal */
export const PRESENT_MODES = Object.keys(VkPresentMode) as PresentMode[];

/** @internal */
export const SWAPCHAIN_OPTIONS = [
  'presentMode',
  'imageCount',
  'maxFrameLatency',
  'pacing',
  'maxFrameRate',
  'barrier',
  'colorSpace',
  'bitDepth',
  'hdrMetadata',
] as const;

/** @internal */
export const PACINGS: readonly Pacing[] = ['throughput', 'latency'];

/** @internal */
export function isFifo(mode: PresentMode): boolean {
  return mode === 'fifo' || mode === 'fifo-relaxed';
}

/** @internal Checked options. Undefined means no change. */
export interface RequestedSettings {
  presentModes?: PresentMode[];
  imageCount?: number;
  maxFrameLatency?: number;
  pacing?: Pacing;
  maxFrameRate?: number;
  barrier?: RequestedBarrier | false;
  colorSpaces?: ColorSpace[];
  bitDepth?: BitDepth;
  hdrMetadata?: HdrMetadata;
  width?: number;
  height?: number;
}

function checkPreferred<Choice extends string>(
  value: unknown,
  name: string,
  noun: string,
  all: readonly Choice[],
): Choice[] {
  if (!Array.isArray(value)) return [check.oneOf(value, name, all)];
  if (value.length === 0) throw check.typeError(`at least one ${noun}`, name, value);
  return check.listOf(value, name, all);
}

function checkBitDepth(value: unknown): BitDepth {
  if (value === 8 || value === 10 || value === 16) return value;
  throw (typeof value === 'number' ? check.rangeError : check.typeError)('8, 10 or 16', 'bitDepth', value);
}

/** @internal A size is allowed only when `maxSize` is given. */
export function checkSwapchainOptions(value: unknown, maxSize?: number): RequestedSettings {
  const sizeKeys = maxSize === undefined ? [] : (['width', 'height'] as const);
  const given = check.options(value, 'the swapchain options', [...SWAPCHAIN_OPTIONS, ...sizeKeys]);
  return {
    presentModes: check.optional(
      given.presentMode,
      checkPreferred<PresentMode>,
      'presentMode',
      'mode',
      PRESENT_MODES,
    ),
    colorSpaces: check.optional(
      given.colorSpace,
      checkPreferred<ColorSpace>,
      'colorSpace',
      'space',
      COLOR_SPACES,
    ),
    bitDepth: check.optional(given.bitDepth, checkBitDepth),
    hdrMetadata: check.optional(given.hdrMetadata, checkHdrMetadata),
    imageCount: check.optional(given.imageCount, check.integer, 'imageCount', 1, limits.imageCount),
    maxFrameLatency: check.optional(
      given.maxFrameLatency,
      check.integer,
      'maxFrameLatency',
      1,
      limits.maxFrameLatency,
    ),
    pacing: check.optional(given.pacing, check.oneOf<Pacing>, 'pacing', PACINGS),
    maxFrameRate: check.optional(given.maxFrameRate, check.number, 'maxFrameRate', 0.001, Infinity),
    barrier: check.optional(given.barrier, checkBarrierOptions),
    width: check.optional(given.width, check.integer, 'width', 0, maxSize ?? 0),
    height: check.optional(given.height, check.integer, 'height', 0, maxSize ?? 0),
  };
}
