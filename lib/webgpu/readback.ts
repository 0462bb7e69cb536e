import type { PixelFormat } from '../colour/formats';
import type { Frame } from '../drawing/frame';
import type { Size } from '../support/size';
import { setImmediate } from '../support/timers';
import { waitUntilMapped } from './dawn';

const MAP_READ = 0x1;
export const COPY_DST = 0x8;
const ROW_ALIGNMENT = 256;
// One is being drawn, one is being read, and one was shown last.
const BUFFERS = 3;

/** What was drawn into a canvas. */
export interface Drawing extends Size {
  device: GPUDevice;
  texture: GPUTexture;
  format: PixelFormat;
  colorSpace: PredefinedColorSpace;
  alphaMode: GPUCanvasAlphaMode;
}

/** A drawing in memory that `upload` can read. */
export interface Picture {
  data: Uint8Array;
  layout: Size & Pick<Drawing, 'format' | 'colorSpace'> & { stride: number };
  alphaMode: GPUCanvasAlphaMode;
}

/** A drawing on its way from the device. There is no picture once the device is lost or destroyed. */
export interface Reading {
  /** What puts it on a frame, as soon as that can be done. */
  painter(): Promise<(frame: Frame) => void>;
  later(): Promise<Picture | undefined>;
  /** Blocks. It gives 'pending' where the runtime cannot. */
  now(): Picture | undefined | 'pending';
}

interface Slot {
  device: GPUDevice;
  buffer: GPUBuffer;
  /** While someone waits for its picture, or has just been given it. */
  awaited?: Promise<unknown>;
}

function retire({ buffer, awaited }: Slot): void {
  if (!awaited) buffer.destroy();
  void awaited?.then(() => {
    buffer.destroy();
  });
}

/** Brings drawings back from the device, through buffers that are used in turn. */
export class Readback {
  readonly #slots: (Slot | undefined)[] = [];
  #next = 0;

  /** Submits the copy at once. The picture lasts until two more have been read, or for those who wait. */
  read({ device, texture, width, height, format, colorSpace, alphaMode }: Drawing): Reading {
    const stride = Math.ceil((width * (format === 'rgba16float' ? 8 : 4)) / ROW_ALIGNMENT) * ROW_ALIGNMENT;
    const slot = this.#take(device, stride * height);
    const { buffer } = slot;
    const encoder = device.createCommandEncoder();
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: stride }, { width, height });
    device.queue.submit([encoder.finish()]);
    // Not before somebody waits for it: Dawn can abort when a buffer is used again while its mapping is pending.
    let mapping: Promise<unknown> | undefined;
    let data: Uint8Array | undefined;
    const picture = (): Picture | undefined => {
      if (buffer.mapState !== 'mapped') return undefined;
      data ??= new Uint8Array(buffer.getMappedRange());
      return data.length > 0
        ? { data, layout: { width, height, stride, format, colorSpace }, alphaMode }
        : undefined;
    };
    const later = (): Promise<Picture | undefined> => {
      // It fails for a device that is gone, and for a texture that was not valid. Either has been reported.
      mapping ??= buffer.mapAsync(MAP_READ).catch(() => undefined);
      slot.awaited ??= mapping.then(() => new Promise(setImmediate)).then(() => delete slot.awaited);
      return mapping.then(picture);
    };
    return {
      later,
      painter: () =>
        later().then((read) => (frame) => {
          // Destroying a device empties its buffers.
          if (read?.data.length) frame.upload(read.data, read.layout);
        }),
      now() {
        if (!mapping) void later();
        return !waitUntilMapped(buffer) && buffer.mapState === 'pending' ? 'pending' : picture();
      },
    };
  }

  close(): void {
    for (const slot of this.#slots.splice(0)) if (slot) retire(slot);
  }

  #take(device: GPUDevice, size: number): Slot {
    const index = this.#next++ % BUFFERS;
    const slot = this.#slots[index];
    if (slot?.device === device && slot.buffer.size === size && !slot.awaited) {
      if (slot.buffer.mapState !== 'unmapped') slot.buffer.unmap();
      return slot;
    }
    if (slot) retire(slot);
    const buffer = device.createBuffer({ label: 'vkpresent readback', size, usage: MAP_READ | COPY_DST });
    return (this.#slots[index] = { device, buffer });
  }
}
