import type { PixelFormat } from '../colour/formats';
import { DMA_BUF_FORMATS, Sharing, spellModifier, type DmaBufFormat } from '../driver/sharing';
import { limits } from '../limits';
import type { Adapter } from '../native/addon';
import { FEATURES, type Feature } from '../driver/features';

/** `'software'` is a driver that runs on the CPU, such as lavapipe. */
export type DeviceType = 'discrete' | 'integrated' | 'virtual' | 'software' | 'other';

/** A physical device. */
export interface DeviceInfo {
  /** Its place in `listDevices()`, which `select` accepts. */
  readonly index: number;
  /** The driver's name for it, of which `select` accepts any part. */
  readonly name: string;
  /** What kind of device the driver says it is. */
  readonly type: DeviceType;
  /** The driver's name and version. */
  readonly driver: string;
  /** The Vulkan version that the driver supports, such as `'1.3.230'`. */
  readonly apiVersion: string;
  /** Its maker's PCI or Khronos id, such as 0x10de for NVIDIA. */
  readonly vendorId: number;
  /** Its maker's id for the model. */
  readonly deviceId: number;
  /** From `listDevices()`, what the driver has. On an open device, what is enabled. */
  readonly features: Readonly<Record<Feature, boolean>>;
  /** Features that are off because this version of the driver has faults in them, each with the reason. `require` turns one on. */
  readonly withheld: Readonly<Partial<Record<Feature, string>>>;
  /** Every device extension that the driver lists. */
  readonly extensions: readonly string[];
  /** The formats that `importImage` takes, each with its DRM modifiers in hexadecimal. */
  readonly dmaBufFormats: Readonly<Partial<Record<DmaBufFormat, readonly string[]>>>;
  /** The formats that `createSharedImage` takes. */
  readonly sharedFormats: readonly PixelFormat[];
  /** The longest side of an image in pixels, and the most bytes of push constants. */
  readonly limits: { readonly imageSize: number; readonly pushConstantBytes: number };
}

/** The raw Vulkan handles of a device, for use with an FFI. They are valid until it closes. */
export interface DeviceHandles {
  /** The `VkInstance`. */
  readonly instance: bigint;
  /** The `VkPhysicalDevice`. */
  readonly physicalDevice: bigint;
  /** The `VkDevice`. */
  readonly device: bigint;
  /** The family of the one queue. That queue belongs to the library, so its handle is not given. */
  readonly queueFamilyIndex: number;
  /** The address of `vkGetInstanceProcAddr`. */
  readonly getInstanceProcAddr: bigint;
  /** The address of `vkGetDeviceProcAddr`. */
  readonly getDeviceProcAddr: bigint;
}

const TYPES: readonly DeviceType[] = ['other', 'integrated', 'discrete', 'virtual', 'software'];

/** @internal */
export function describeDevice(
  adapter: Adapter,
  index: number,
  features: readonly Feature[],
  withheld: DeviceInfo['withheld'],
): DeviceInfo {
  const { name, vendorId, deviceId, apiVersion: version } = adapter;
  const sharing = new Sharing(adapter);
  const importable = DMA_BUF_FORMATS.map(
    (format) =>
      [
        format,
        Object.freeze(sharing.layoutsOf(format).map(({ modifier }) => spellModifier(modifier))),
      ] as const,
  );
  return Object.freeze({
    index,
    name: name.trim(),
    type: TYPES[adapter.type] ?? 'other',
    driver: `${adapter.driverName} ${adapter.driverInfo}`.trim() || 'unknown',
    apiVersion: `${(version >>> 22) & 0x7f}.${(version >>> 12) & 0x3ff}.${version & 0xfff}`,
    vendorId,
    deviceId,
    features: Object.freeze(
      Object.fromEntries(FEATURES.map((each) => [each, features.includes(each)])) as Record<Feature, boolean>,
    ),
    withheld: Object.freeze(withheld),
    extensions: Object.freeze([...adapter.extensions]),
    dmaBufFormats: Object.freeze(
      Object.fromEntries(importable.filter(([, modifiers]) => modifiers.length > 0)),
    ),
    sharedFormats: Object.freeze(sharing.sharedFormats),
    limits: Object.freeze({
      imageSize: Math.min(adapter.maxImageSize, limits.imageSize),
      pushConstantBytes: adapter.maxPushConstantBytes,
    }),
  });
}
