import type { UploadLayout } from '../drawing/upload';
import type { Drawing } from './context';

const MAP_READ = 0x1;
const COPY_DST = 0x8;
const ROW_ALIGNMENT = 256;
// One is being drawn, one is being read, and one was shown last.
const BUFFERS = 3;

/** A drawing in memory that `upload` can read. */
export interface Picture {
  data: Uint8Array;
  layout: UploadLayout;
}

/** Brings drawings back from the device, through buffers that are used in turn. */
export class Readback {
  readonly #slots: ({ device: GPUDevice; buffer: GPUBuffer } | undefined)[] = [];
  #next = 0;

  /** Submits the copy at once. The picture lasts until two more have been read, and is undefined if the device is lost. */
  async read({ device, texture, width, height, format }: Drawing): Promise<Picture | undefined> {
    const stride = Math.ceil((width * 4) / ROW_ALIGNMENT) * ROW_ALIGNMENT;
    const buffer = this.#take(device, stride * height);
    const encoder = device.createCommandEncoder();
    encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow: stride }, { width, height });
    device.queue.submit([encoder.finish()]);
    try {
      await buffer.mapAsync(MAP_READ);
    } catch (error) {
      if ((error as Error).name === 'AbortError') return undefined;
      throw error;
    }
    return { data: new Uint8Array(buffer.getMappedRange()), layout: { width, height, stride, format } };
  }

  close(): void {
    for (const slot of this.#slots.splice(0)) slot?.buffer.destroy();
  }

  #take(device: GPUDevice, size: number): GPUBuffer {
    const index = this.#next++ % BUFFERS;
    const slot = this.#slots[index];
    if (slot?.device === device && slot.buffer.size === size) {
      if (slot.buffer.mapState === 'mapped') slot.buffer.unmap();
      return slot.buffer;
    }
    slot?.buffer.destroy();
    const buffer = device.createBuffer({ label: 'vkpresent readback', size, usage: MAP_READ | COPY_DST });
    this.#slots[index] = { device, buffer };
    return buffer;
  }
}
