// A canvas's frames as images that its swapchain's device shares. native/tap/tap.h says how.
import { resolve } from 'node:path';
import type { Device } from '../device/device-and-swapchain';
import { GpuImage } from '../drawing/images';
import { hasCode } from '../errors';
import { call, newId, request, setBusy } from '../native/channel';
import { VkFormat } from '../native/vulkan';
import { dataFoldersWith } from '../support/data-folders';
import { isGone } from './devices';
import { COPY_DST, type Drawing, type Picture, type Reading } from './readback';

const MANIFESTS = resolve(__dirname, '../../assets/layers/tap');

/** A Vulkan instance that is made inside `work` gets the layer. Nothing later does, so no child process inherits it. */
export function withTap<T>(work: () => T): T {
  // The layer is the addon, which this loads.
  call('isTapLoaded');
  const before = process.env.XDG_DATA_DIRS;
  process.env.XDG_DATA_DIRS = dataFoldersWith(MANIFESTS);
  try {
    return work();
  } finally {
    if (before === undefined) delete process.env.XDG_DATA_DIRS;
    else process.env.XDG_DATA_DIRS = before;
  }
}

interface Slot {
  device: GPUDevice;
  tag: GPUBuffer;
  image: GpuImage;
  snapshots: Set<Promise<unknown>>;
}

function retire({ tag, image, snapshots }: Slot): Promise<void> {
  tag.destroy();
  return Promise.allSettled(snapshots).then(() => image.close());
}

/** As a readback's picture, a tapped one lasts until two more have been read, or for those who wait. */
export class Tap {
  /** The one that was read last comes last. */
  #slots: Slot[] = [];
  readonly #retiring = new Set<Promise<void>>();

  constructor(private readonly owner: Device) {}

  /** Submits the copy at once. It gives nothing for a device that is gone or a texture that is not valid, and throws if it cannot share. */
  read(drawing: Drawing): Reading | undefined {
    const { device, texture } = drawing;
    const slot = this.#take(drawing);
    const isCopied = call('copyThroughTap', this.owner.context.id, slot.image.origin.id, () => {
      const encoder = device.createCommandEncoder();
      encoder.copyTextureToBuffer({ texture }, { buffer: slot.tag }, [1, 1]);
      device.queue.submit([encoder.finish()]);
    });
    return isCopied ? this.#readingOf(slot, drawing) : undefined;
  }

  /** Settles once no snapshot needs the device. */
  async close(): Promise<void> {
    for (const slot of this.#slots.splice(0)) this.#retire(slot);
    await Promise.all(this.#retiring);
  }

  #readingOf(
    { image, device, snapshots }: Slot,
    { width, height, format, colorSpace, alphaMode }: Drawing,
  ): Reading {
    const ids = [this.owner.context.id, image.origin.id] as const;
    const isThere = (): boolean => !isGone(device) && !image.closed && !this.owner.lost;
    const pictureOf = (data: Uint8Array): Picture => ({
      data,
      layout: { width, height, stride: data.length / height, format, colorSpace },
      alphaMode,
    });
    const read = async (): Promise<Picture | undefined> => {
      if (!isThere()) return undefined;
      await request('awaitCopy', ...ids);
      return pictureOf(await request('readImage', ...ids));
    };
    return {
      painter: () =>
        Promise.resolve((frame) => {
          if (isThere()) frame.drawImage(image, { colorSpace });
        }),
      later: () => {
        const snapshot = read()
          .catch((error: unknown) => {
            if (!hasCode(error, 'ERR_VK_CLOSED', 'ERR_VK_DEVICE_LOST')) throw error;
            return undefined;
          })
          .finally(() => {
            snapshots.delete(snapshot);
            setBusy(snapshot, false);
          });
        snapshots.add(snapshot);
        setBusy(snapshot, true);
        return snapshot;
      },
      now: () => (isThere() ? pictureOf(call('readImageNow', ...ids)) : undefined),
    };
  }

  #take(drawing: Drawing): Slot {
    const fits = ({ device, image }: Slot): boolean =>
      device === drawing.device &&
      image.width === drawing.width &&
      image.height === drawing.height &&
      image.format === drawing.format;
    const [older, recent] = [this.#slots.slice(0, -2), this.#slots.slice(-2)];
    const isFree = ({ image, snapshots }: Slot): boolean =>
      snapshots.size === 0 && !call('isImageInUse', this.owner.context.id, image.origin.id);
    const slot = older.filter(fits).find(isFree) ?? this.#create(drawing);
    for (const other of older) if (!fits(other)) this.#retire(other);
    this.#slots = [...older.filter((other) => other !== slot && fits(other)), ...recent, slot];
    return slot;
  }

  #create({ device, width, height, format }: Drawing): Slot {
    const { context } = this.owner;
    const id = newId();
    let tag: GPUBuffer | undefined;
    const createTag = (): void => {
      tag = device.createBuffer({ label: 'vkpresent tap', size: 256, usage: COPY_DST });
    };
    try {
      this.owner.assertUsable();
      call('createTappedImage', context.id, id, { width, height, format: VkFormat[format], createTag });
    } catch (error) {
      tag?.destroy();
      throw error;
    }
    const image = new GpuImage({ id, width, height, format, device: context, parent: this.owner });
    return { device, tag: tag!, image, snapshots: new Set() };
  }

  #retire(slot: Slot): void {
    const retiring = retire(slot).then(() => void this.#retiring.delete(retiring));
    this.#retiring.add(retiring);
  }
}
