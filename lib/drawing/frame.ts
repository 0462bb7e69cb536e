import type { Place } from '../barrier/outlook';
import type { Colour } from '../colour/choose';
import type { PixelFormat } from '../colour/formats';
import { checkSourceColour, COLOUR_OPTIONS, type SourceColour } from '../colour/source';
import type { ColorSpace } from '../colour/spaces';
import { closedError, VulkanError } from '../errors';
import { limits } from '../limits';
import { call, toHrtime } from '../native/channel';
import { VK_IMAGE_LAYOUT_GENERAL, VkFormat } from '../native/vulkan';
import type { Presentation } from '../presents/presentation';
import type { FrameStart } from '../presents/record';
import * as check from '../support/checks';
import type { Size } from '../support/size';
import { checkDescriptor } from './dma-buf';
import { GpuImage } from './images';
import { checkPlacement, PLACEMENT_OPTIONS, type Placement } from './placement';
import { checkPresentTime, presentFrames, type PresentDestination } from './present';
import { sendImage, sendUpload, type PictureTarget } from './route';
import { Shader } from './shader';
import { checkUpload, type ImageLike, type UploadLayout } from './upload';

/** @internal What a frame needs of its swapchain. */
export interface FrameOwner extends PresentDestination, PictureTarget {
  readonly closed: boolean;
  assertUsable(): void;
  /** One of its frames has been presented or discarded. */
  onLetGo(): void;
  expectedAt(start: FrameStart): number;
}

/** What {@link Frame.record} lends to your Vulkan code. None of it is valid after the callback. */
export interface FrameHandles {
  /** A primary `VkCommandBuffer` that is recording, outside any render pass. Leave it that way. */
  readonly commandBuffer: bigint;
  /** The frame's `VkImage`, for transfers and as a colour attachment. */
  readonly image: bigint;
  /** A `VkImageView` of all of it. */
  readonly imageView: bigint;
  /** Its `VkFormat`. */
  readonly format: number;
  /** Its `VkImageLayout`, which is `GENERAL`. Leave it in that layout. */
  readonly layout: number;
  /** Of the image, in pixels. */
  readonly width: number;
  /** Of the image, in pixels. */
  readonly height: number;
}

/** How to present a frame. */
export interface PresentOptions {
  /** More than every id so far, up to 2^64 - 1, or 0 for none. Default: the highest so far plus one. */
  id?: bigint | number;
  /** Reads the frame back, for {@link Presentation.pixels}. */
  capture?: boolean;
  /** Shows it on the refresh nearest to this time, on the clock of `process.hrtime.bigint()`. A past time means now. It is replaced if a later frame is due by the same refresh. */
  atNs?: bigint;
}

/** What an image's values mean, where it goes, and when it is ready. */
export interface DrawImageOptions extends Placement, SourceColour {
  /** A sync file that signals when the producer has finished. It is duplicated, and stays yours. Default: a dma-buf's implicit fence. */
  ready?: number;
}

const NO_BYTES = new Uint8Array();
const NOT_HELD = {
  presented: 'This frame has been presented. Acquire another.',
  discarded: 'This frame has been discarded. Acquire another.',
  recording: 'This frame is inside record(). Use it after the callback has returned.',
};

/**
 * An image to draw and then present or discard. Drawing calls take effect in order, and one that
 * throws changes nothing. A frame that nothing was drawn into is black.
 */
export class Frame {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** The layout of {@link Frame.map}. An upload in it needs no conversion. */
  readonly format: PixelFormat;
  /** What the values that are drawn into it mean. */
  readonly colorSpace: ColorSpace;
  /** @internal */
  readonly owner: FrameOwner;
  /** @internal */
  readonly slot: number;
  /** @internal */
  readonly generation: number;
  /** @internal */
  readonly start: FrameStart;
  /** @internal */
  readonly colour: Colour;
  /** @internal */
  pinned: Place | undefined;
  readonly #place: Place | undefined;
  #state: 'held' | keyof typeof NOT_HELD = 'held';
  #uploads = 0;
  #mapped: Uint8Array | undefined;

  /** @internal */
  constructor(
    owner: FrameOwner,
    slot: number,
    generation: number,
    { width, height }: Size,
    start: FrameStart,
    colour: Colour,
    place: Place | undefined,
  ) {
    this.#place = place;
    this.start = start;
    this.owner = owner;
    this.slot = slot;
    this.generation = generation;
    this.width = width;
    this.height = height;
    this.format = colour.format;
    this.colorSpace = colour.space;
    this.colour = colour;
  }

  /** A prediction of when it will be shown, to animate by. Null until a frame has been seen to reach the display. */
  get expectedNs(): bigint | null {
    return toHrtime(this.owner.expectedAt(this.start));
  }

  /**
   * In a barrier, the set that it will be shown in, which is the same on every member. Once this or `setTimeNs` has been
   * read, a frame that has missed its set is `'replaced'`.
   */
  get setIndex(): number | null {
    return (this.pinned = this.#place)?.set ?? null;
  }

  /** In a barrier, its set's expected moment since the group began, to animate by. It is the same on every member, and never falls. */
  get setTimeNs(): bigint | null {
    this.pinned = this.#place;
    return this.pinned ? BigInt(this.pinned.timeUs) * 1000n : null;
  }

  /** Fills the frame with one colour of its own space. Each part runs from 0 to 1, and 0.5 becomes the byte 128 or 127. In half floats, a colour may go past those. */
  clear(rgba: readonly [number, number, number, number]): void {
    if (!Array.isArray(rgba) || (rgba as unknown[]).length !== 4)
      throw check.typeError('an array of 4 numbers', 'rgba', rgba);
    const [r, g, b, a] = rgba as unknown[];
    const part = this.colour.depth === 16 ? half : unit;
    call('clear', this.heldId(), this.slot, part(r), part(g), part(b), unit(a));
  }

  /** Copies pixels in, converted to the frame's format and scaled to fit. `data` is free again on return. */
  upload(data: ArrayBufferView | ImageLike, layout?: UploadLayout): void {
    const upload = checkUpload(data, layout, this, this.owner.device.limits.imageSize);
    this.#idForUpload();
    sendUpload(this, upload);
    this.#uploads++;
  }

  /** Draws a picture that is on the GPU already. Its producer may write to it again once the presentation is released. */
  drawImage(image: GpuImage, options?: DrawImageOptions): void {
    if (!(image instanceof GpuImage) || image.origin.device !== this.owner.device)
      throw check.typeError("an image of this frame's device", 'image', image);
    const given = check.options(options, 'options', [...PLACEMENT_OPTIONS, ...COLOUR_OPTIONS, 'ready']);
    const { width, height, format } = image;
    const picture = {
      width,
      height,
      format,
      ...checkSourceColour(given, format, this.colorSpace),
      ...checkPlacement(given, image, this),
    };
    const ready = check.optional(given.ready, checkDescriptor, 'ready');
    this.#idForUpload();
    if (image.closed) throw closedError('image');
    sendImage(this, image, picture, ready?.fd);
    this.#uploads++;
  }

  /**
   * Staging memory that becomes the frame, in the frame's format with no padding. Write all of it:
   * it may hold an earlier frame. Presenting, discarding or closing detaches it.
   */
  map(): Uint8Array {
    this.heldId();
    if (!this.#mapped) {
      this.#mapped = new Uint8Array(
        call('map', this.#idForUpload(), this.slot, !process.env.VKPRESENT_COPY_MAP),
      );
      this.#uploads++;
    }
    return this.#mapped;
  }

  /** Runs a fragment shader over the whole frame. Push constants that are not given are zero. */
  draw(shader: Shader, pushConstants?: ArrayBufferView): void {
    const { device } = this.owner;
    if (!(shader instanceof Shader) || shader.deviceId !== device.id)
      throw check.typeError("a shader of this frame's device", 'shader', shader);
    const constants = pushConstants === undefined ? NO_BYTES : check.bytes(pushConstants, 'pushConstants');
    const most = device.limits.pushConstantBytes;
    if (constants.length > most)
      throw check.rangeError(`at most ${most} bytes`, 'pushConstants', constants.length);
    const id = this.heldId();
    if (shader.closed) throw closedError('shader');
    call('draw', id, this.slot, shader.id, constants);
  }

  /** Lets your own Vulkan code draw into the frame, synchronously. The library puts barriers around it. */
  record(callback: (handles: FrameHandles) => void): void {
    if (typeof callback !== 'function') throw check.typeError('a function', 'callback', callback);
    const handles = call('lend', this.heldId(), this.slot);
    this.#state = 'recording';
    try {
      callback({
        ...handles,
        format: VkFormat[this.format],
        layout: VK_IMAGE_LAYOUT_GENERAL,
        width: this.width,
        height: this.height,
      });
    } finally {
      this.#state = 'held';
    }
  }

  /** Hands the frame to the queue thread, and returns at once. */
  present(options?: PresentOptions): Presentation {
    const { id, capture = false, atNs } = check.options(options, 'options', ['id', 'capture', 'atNs']);
    this.heldId();
    return presentFrames(
      [this],
      [id],
      check.boolean(capture, 'capture'),
      check.optional(atNs, checkPresentTime),
    )[0]!;
  }

  /** Gives the image back unshown. It does nothing to a frame that is already presented, discarded or closed. */
  discard(): void {
    if (this.#state === 'presented' || this.#state === 'discarded' || this.owner.closed) return;
    if (this.#state === 'recording') this.heldId();
    call('discard', this.owner.id, this.slot);
    this.letGo('discarded');
  }

  /** Calls `discard()`, for `using`. */
  [Symbol.dispose](): void {
    this.discard();
  }

  /** @internal The swapchain's id, if this frame can be used. */
  heldId(): number {
    if (this.#state !== 'held') throw new VulkanError('ERR_VK_INVALID_STATE', NOT_HELD[this.#state]);
    this.owner.assertUsable();
    return this.owner.id;
  }

  /** @internal */
  letGo(state: 'presented' | 'discarded'): void {
    this.#state = state;
    this.owner.onLetGo();
  }

  #idForUpload(): number {
    if (this.#uploads >= limits.uploadsPerFrame)
      throw new RangeError(`A frame takes at most ${limits.uploadsPerFrame} uploads and images.`);
    return this.heldId();
  }
}

function unit(value: unknown): number {
  return check.number(value, 'each part of rgba', 0, 1);
}

function half(value: unknown): number {
  return check.number(value, 'each part of rgba', -65504, 65504);
}
