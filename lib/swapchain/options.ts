import { checkBarrierOptions, type BarrierOptions, type BarrierWish } from '../barrier/options';
import { limits } from '../limits';
import { VkPresentMode } from '../native/vulkan';
import * as check from '../support/checks';

/** When frames replace each other: `'fifo'` shows every frame for at least one refresh. */
export type PresentMode = 'fifo' | 'fifo-relaxed' | 'mailbox' | 'immediate';

/** How a swapchain presents. */
export interface SwapchainOptions {
  /** A mode, or a list in order of preference. Every surface has `'fifo'`, the default. */
  presentMode?: PresentMode | readonly PresentMode[];
  /** A wish, raised or lowered to what the surface allows. Default: its minimum plus one. */
  imageCount?: number;
  /** `acquire` waits while this many presents are outstanding. Default: 2. */
  maxFrameLatency?: number;
  /** Flips together with other swapchains. `true` is all of this user's on the machine. */
  barrier?: boolean | BarrierOptions;
}

/** What {@link Swapchain.configure} can change. Whatever is left out stays as it is. */
export interface SwapchainChanges extends SwapchainOptions {
  /** In pixels. Where no window decides the size, 0 suspends `acquire` until there is one again. */
  width?: number;
  height?: number;
}

/** @internal */
export const PRESENT_MODES = Object.keys(VkPresentMode) as PresentMode[];

/** @internal Checked options. Undefined means no wish. */
export interface SwapchainWish {
  presentModes?: PresentMode[];
  imageCount?: number;
  maxFrameLatency?: number;
  barrier?: BarrierWish | false;
  width?: number;
  height?: number;
}

function checkPresentModes(value: unknown): PresentMode[] {
  if (!Array.isArray(value)) return [check.oneOf(value, 'presentMode', PRESENT_MODES)];
  if (value.length === 0) throw check.typeError('at least one mode', 'presentMode', value);
  return check.listOf(value, 'presentMode', PRESENT_MODES);
}

/** @internal A size is allowed only when `maxSize` is given. */
export function checkSwapchainOptions(value: unknown, maxSize?: number): SwapchainWish {
  const sizeKeys = maxSize === undefined ? [] : (['width', 'height'] as const);
  const given = check.options(value, 'the swapchain options', [
    'presentMode',
    'imageCount',
    'maxFrameLatency',
    'barrier',
    ...sizeKeys,
  ]);
  return {
    presentModes: check.optional(given.presentMode, checkPresentModes),
    imageCount: check.optional(given.imageCount, check.integer, 'imageCount', 1, limits.imageCount),
    maxFrameLatency: check.optional(
      given.maxFrameLatency,
      check.integer,
      'maxFrameLatency',
      1,
      limits.maxFrameLatency,
    ),
    barrier: check.optional(given.barrier, checkBarrierOptions),
    width: check.optional(given.width, check.integer, 'width', 0, maxSize ?? 0),
    height: check.optional(given.height, check.integer, 'height', 0, maxSize ?? 0),
  };
}
