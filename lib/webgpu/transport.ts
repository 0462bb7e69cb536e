// Chooses how a canvas's frames reach its swapchain, and says so when they cannot stay on the GPU.
import { FORMATS } from '../colour/formats';
import type { Device, Swapchain } from '../device/device-and-swapchain';
import { isTapDisabled } from '../device/options';
import { Pipelines } from '../drawing/pipelines';
import { hasCode, messageOf } from '../errors';
import { call } from '../native/channel';
import { withDriverTimeout } from '../support/deadline';
import { system } from '../system';
import { isGone } from './devices';
import type { Drawing, Reading } from './readback';
import { Tap } from './tap';
import { USAGE } from './textures';

/** `'shared-image'` keeps frames on the GPU. `'readback'` is the fallback, through memory. */
export type CanvasTransport = 'shared-image' | 'readback';

// Larger than a GPU's tiles, and no multiple of them, so that a wrong layout shows.
const PROOF = { width: 300, height: 140 };

// A software device's shader takes some 50 ns for each pixel, which is ten times a readback's cost.
const MOST_PIXELS_SHADED_IN_SOFTWARE = 400 * 400;

/** @internal Why the layer is not even to be loaded, if so. */
export function whyNoTap(): string | undefined {
  if (system.notLinux) return `Sharing images ${system.notLinux.slice(0, -1)}`;
  return isTapDisabled() ? 'VKPRESENT_DISABLE names sharedImage' : undefined;
}

/** Whether known pixels come out of our device as they went into WebGPU's. */
async function carriesPixels(owner: Device, device: GPUDevice): Promise<boolean> {
  const words = Uint32Array.from({ length: PROOF.width * PROOF.height }, (_, at) =>
    Math.imul(at + 1, 0x9e3779b1),
  );
  const texture = device.createTexture({
    size: PROOF,
    format: 'rgba8unorm',
    usage: USAGE.COPY_SRC | USAGE.COPY_DST,
  });
  const tap = new Tap(owner);
  try {
    device.queue.writeTexture({ texture }, words, { bytesPerRow: 4 * PROOF.width }, PROOF);
    const picture = await tap
      .read({ ...PROOF, device, texture, format: 'rgba8', colorSpace: 'srgb', alphaMode: 'opaque' })
      ?.later();
    return picture !== undefined && Buffer.from(words.buffer).equals(picture.data);
  } finally {
    texture.destroy();
    await tap.close();
  }
}

/** @internal */
export class Transport {
  name: CanvasTransport = 'shared-image';
  /** Settles once the newest device's route is known. */
  settled: Promise<void> = Promise.resolve();
  readonly #tap: Tap;
  readonly #canShare: boolean;
  /** False also while a device is being proved. */
  readonly #works = new WeakMap<GPUDevice, boolean>();
  #closed = false;

  /** `isSurprise` is false for what the system or the user has settled beforehand. */
  constructor(
    private readonly swapchain: Swapchain,
    private readonly fellBack: (reason: string, isSurprise: boolean) => void,
  ) {
    const owner = swapchain.device;
    this.#tap = new Tap(owner);
    const reason =
      whyNoTap() ??
      owner.context.sharing.whyNotShared('rgba8') ??
      (call('isTapLoaded')
        ? undefined
        : 'WebGPU is not on Vulkan, or was started in a worker or before the canvas opened');
    this.#canShare = reason === undefined;
    if (reason) this.#fallBack(reason, false);
  }

  prove(device: GPUDevice): void {
    if (!this.#canShare || this.#closed || this.#works.has(device)) return;
    this.#works.set(device, false);
    const proof = Promise.all([
      carriesPixels(this.swapchain.device, device),
      Pipelines.of(this.swapchain.device.context).expectImages(),
    ]);
    this.settled = withDriverTimeout('sharing an image with WebGPU', proof).then(
      ([works]) => {
        this.#works.set(device, works);
        if (works) this.name = 'shared-image';
        else this.#fail(device, new Error('A shared image did not arrive with the pixels that it was given'));
      },
      (error: unknown) => {
        this.#fail(device, error);
      },
    );
  }

  /** Nothing if the drawing is to be read back. */
  share(drawing: Drawing): Reading | undefined {
    if (this.#closed || !this.#works.get(drawing.device)) return undefined;
    if (this.#isSlowToShare(drawing)) {
      if (this.name !== 'readback')
        this.#fallBack('A software device is quicker to scale or convert a large frame in memory', false);
      return undefined;
    }
    this.name = 'shared-image';
    try {
      const reason = this.swapchain.device.context.sharing.whyNotShared(drawing.format);
      if (reason) throw new Error(reason);
      return this.#tap.read(drawing);
    } catch (error) {
      this.#fail(drawing.device, error);
      return undefined;
    }
  }

  close(): Promise<void> {
    this.#closed = true;
    return this.#tap.close();
  }

  #isSlowToShare(drawing: Drawing): boolean {
    const { width, height, colorSpace, bitDepth, device } = this.swapchain;
    const onlyMoves =
      drawing.width === width &&
      drawing.height === height &&
      drawing.colorSpace === colorSpace &&
      FORMATS[drawing.format].bits === bitDepth;
    const pixels = Math.max(width * height, drawing.width * drawing.height);
    return device.context.isSoftware && !onlyMoves && pixels > MOST_PIXELS_SHADED_IN_SOFTWARE;
  }

  #fail(device: GPUDevice, error: unknown): void {
    this.#works.set(device, false);
    if (
      this.#closed ||
      isGone(device) ||
      this.swapchain.device.closed ||
      hasCode(error, 'ERR_VK_DEVICE_LOST')
    )
      return;
    this.#fallBack(messageOf(error).replace(/\.$/, ''), true);
  }

  #fallBack(reason: string, isSurprise: boolean): void {
    this.name = 'readback';
    this.fellBack(reason, isSurprise);
  }
}
