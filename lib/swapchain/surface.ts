import type { Device } from '../device/device';
import { fromBits, type Feature } from '../device/features';
import { VulkanError } from '../errors';
import type { SurfaceReport } from '../native/addon';
import { namesOf, VkFormat, VkPresentMode } from '../native/vulkan';
import type { PixelFormat, PresentMode } from './options';

/** What a device can do on one surface. */
export interface SurfaceAbilities {
  features: Feature[];
  modes: readonly PresentMode[];
  format: PixelFormat;
}

/** Throws ERR_VK_UNSUPPORTED if the surface is of no use, or lacks a feature that was required. */
export function assessSurface(device: Device, report: SurfaceReport): SurfaceAbilities {
  const unsupported = (problem: string): never => {
    throw new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `${device.info.name} ${problem}. Pass the target to openDevice, so that it picks a device that fits.`,
    );
  };
  if (report.families.length === 0) unsupported('cannot present to this target');
  const format =
    namesOf(VkFormat, report.formats)[0] ?? unsupported('has no 8-bit RGBA or BGRA format on this target');
  const features = fromBits(report.features);
  // The barrier matters only to swapchains that join one.
  const missing = device.setup.required.filter(
    (feature) => feature !== 'presentBarrier' && !features.includes(feature),
  );
  if (missing.length > 0) unsupported(`lacks the required ${missing.join(', ')} on this target`);
  return { features, modes: Object.freeze(namesOf(VkPresentMode, report.modes)), format };
}

export function choosePresentMode(wishes: readonly PresentMode[], { modes }: SurfaceAbilities): PresentMode {
  const mode = wishes.find((wish) => modes.includes(wish));
  if (mode) return mode;
  throw new VulkanError(
    'ERR_VK_UNSUPPORTED',
    `This surface cannot present in ${wishes.join(' or ')} mode, only in ${modes.join(', ')}. End the list with 'fifo', which all have.`,
  );
}
