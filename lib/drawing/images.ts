import type { PixelFormat } from '../colour/formats';
import type { DeviceContext } from '../driver/context';
import { PIXEL_FORMATS, type DmaBufFormat } from '../driver/sharing';
import { closedError, VulkanError } from '../errors';
import type { ImageReport } from '../native/addon';
import { call, listen, newId, request, setBusy, stopListening, type Listener } from '../native/channel';
import { VkFormat } from '../native/vulkan';
import * as check from '../support/checks';
import { within } from '../support/deadline';
import { Resource } from '../support/resource';
import type { Size } from '../support/size';
import { performance } from '../support/timers';
import { checkDmaBuf } from './dma-buf';
import { Pipelines } from './pipelines';
import type { DeviceParent } from './shader';

/** What {@link Device.createSharedImage} is to make. */
export interface SharedImageOptions {
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
  /** One of the device's `info.sharedFormats`. */
  format: PixelFormat;
}

/** What a producer needs to know to import a {@link SharedImage}. */
export interface SharedMemory {
  /** Of the allocation, in bytes. */
  readonly size: number;
  /** Vulkan's index of its memory type. */
  readonly memoryTypeIndex: number;
  /** The image's `VkImageUsageFlags`. */
  readonly usage: number;
  /** The producer's device must have the same. */
  readonly deviceUuid: Uint8Array;
  /** The producer's driver must have the same. */
  readonly driverUuid: Uint8Array;
}

/** @internal */
export interface ImageOrigin extends Size {
  id: number;
  format: DmaBufFormat;
  device: DeviceContext;
  parent: DeviceParent;
}

/** A picture on the GPU that another producer fills, for {@link Frame.drawImage}. Closing it while frames still read it is safe, and waits for them. */
export class GpuImage extends Resource<Record<symbol, never>> {
  /** In pixels. */
  readonly width: number;
  /** In pixels. */
  readonly height: number;
  /** The layout of its pixels. */
  readonly format: DmaBufFormat;
  /** @internal */
  readonly origin: ImageOrigin;

  /** @internal */
  constructor(origin: ImageOrigin) {
    super();
    ({ width: this.width, height: this.height, format: this.format } = this.origin = origin);
    origin.parent.assertUsable();
    origin.parent.children.add(this);
  }

  /** @internal A frame that is never presented would keep it for ever, so the wait has a limit. */
  protected async free(deadline: number): Promise<void> {
    const { id, device, parent } = this.origin;
    const listener = {} as Listener;
    const freed = new Promise((resolve) => (listener.onEvent = resolve));
    listen(id, listener);
    setBusy(listener, true);
    try {
      call('closeImage', device.id, id);
      await within(freed, Math.max(deadline - performance.now(), 0), () => undefined);
    } catch {
      // The process is exiting, and has closed it already.
    }
    setBusy(listener, false);
    stopListening(id);
    parent.children.delete(this);
  }
}

/** An image that the device allocates, for OpenGL, CUDA or another Vulkan device to import. It starts transparent black. */
export class SharedImage extends GpuImage {
  /** The layout of its pixels. */
  declare readonly format: PixelFormat;
  /** It has optimal tiling, a dedicated allocation, and the `GENERAL` layout. */
  readonly memory: SharedMemory;

  /** @internal */
  constructor(origin: ImageOrigin, { deviceUuid, driverUuid, ...rest }: ImageReport) {
    super(origin);
    this.memory = Object.freeze({
      ...rest,
      deviceUuid: Uint8Array.from(deviceUuid),
      driverUuid: Uint8Array.from(driverUuid),
    });
  }

  /** A new opaque descriptor of its memory, which is yours to close or to give away. */
  exportFd(): number {
    if (this.closed) throw closedError('image');
    this.origin.parent.assertUsable();
    return call('exportImage', this.origin.device.id, this.origin.id);
  }
}

/** With these a driver turns down a layout or a descriptor. */
function explainRefusal(error: unknown): never {
  if (!(
    error instanceof VulkanError && /INVALID_(EXTERNAL|DRM)|FORMAT_NOT_SUPPORTED/.test(error.result ?? '')
  ))
    throw error;
  throw new VulkanError(
    'ERR_VK_UNSUPPORTED',
    `The driver refused the dma-buf (${error.result!}). It may be another GPU's, or need another alignment of its strides and offsets, or spare rows at its end.`,
    error.result,
  );
}

/** @internal */
export async function importImage(
  device: DeviceContext,
  parent: DeviceParent,
  source: unknown,
): Promise<GpuImage> {
  parent.assertUsable();
  const { planes, ...picture } = checkDmaBuf(source, device);
  const id = newId();
  await Promise.all([
    request('importImage', device.id, id, planes).catch(explainRefusal),
    Pipelines.of(device).expectImages(),
  ]);
  return new GpuImage({ ...picture, id, device, parent });
}

/** @internal */
export async function createSharedImage(
  device: DeviceContext,
  parent: DeviceParent,
  options: unknown,
): Promise<SharedImage> {
  const given = check.options(options, 'the image options', ['width', 'height', 'format']);
  const size = {
    width: check.integer(given.width, 'width', 1, device.limits.imageSize),
    height: check.integer(given.height, 'height', 1, device.limits.imageSize),
  };
  const format = check.oneOf(given.format, 'format', PIXEL_FORMATS);
  parent.assertUsable();
  const reason = device.sharing.whyNotShared(format);
  if (reason)
    throw new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `The image cannot be shared: ${reason}. upload() works everywhere.`,
    );
  const id = newId();
  const [report] = await Promise.all([
    request('createSharedImage', device.id, id, { ...size, format: VkFormat[format] }),
    Pipelines.of(device).expectImages(),
  ]);
  return new SharedImage({ ...size, format, id, device, parent }, report);
}

/** @internal Fills an image as a producer would, through another device of the same GPU. */
export async function produceInto(
  image: SharedImage,
  producer: DeviceContext,
  pixels: Uint8Array,
): Promise<void> {
  const [{ width, height, format }, id] = [image, newId()];
  await request('createSharedImage', producer.id, id, {
    width,
    height,
    format: VkFormat[format],
    fd: image.exportFd(),
    pixels,
  });
  call('closeImage', producer.id, id);
}
