import { depthsOffered, type Offers } from '../colour/choose';
import { SDR_WHITE_NITS } from '../colour/spaces';
import type { DeviceContext } from '../driver/context';
import { fromBits, toBits, type Feature } from '../driver/features';
import type { Quirks } from '../driver/quirks';
import { VulkanError } from '../errors';
import type { SurfaceReport } from '../native/addon';
import { request } from '../native/channel';
import { namesOf, VkPresentMode } from '../native/vulkan';
import type { SurfaceTarget } from '../window/surface-target';
import { WAIT_FEATURES } from './mechanisms';
import type { PresentMode } from './options';

// Windows' linear light, as its documents have it. Wayland's 1 is SDR white.
const SCRGB_NITS = 80;

/** What a device can do on one surface. */
export interface SurfaceAbilities {
  /** A queue family that can present there. */
  family: number;
  features: Feature[];
  modes: readonly PresentMode[];
  offers: Offers;
  /** Whether the compositor reports presents. */
  hasFeedback: boolean;
  /** Whether the driver can hold a present until a given time. */
  takesTargetTimes: boolean;
  /** False where a driver's wait ends before the frame is shown. */
  waitSeesDisplay: boolean;
  /** Whether the driver may block in a FIFO present until the compositor has used the one before. */
  fifoBlocks: boolean;
}

/** What a driver can do on a target, or else why it is of no use there. `ask` is not called where that is known to crash. */
export async function assessSurface(
  quirks: Quirks,
  target: SurfaceTarget,
  ask: () => Promise<SurfaceReport>,
): Promise<SurfaceAbilities | string> {
  const [window, headless] = [target.native?.report, target.kind === 'headless'];
  if (headless && quirks.noHeadless) return quirks.noHeadless;
  const report = await ask();
  const [family] = report.families;
  if (family === undefined) return 'it cannot present to the target';
  const offers = {
    formats: report.formats,
    linearWhiteNits: target.kind === 'win32' ? SCRGB_NITS : SDR_WHITE_NITS,
  };
  const format = depthsOffered(offers).srgb;
  if (window && quirks.onlyDepths?.includes(window.depth) === false)
    return 'before Mesa 23 it needs an X11 window of depth 24. Run the X server at that depth, or upgrade Mesa';
  if (!format && window?.depth === 0)
    return 'the X server has no visual with 8 bits for each colour. Run it at depth 24, or with its Composite extension';
  if (!format) return 'it has no 8-bit RGBA or BGRA format on the target';

  const unusable: Feature[] = [];
  if (headless && quirks.noHeadlessWait) unusable.push(...WAIT_FEATURES);
  if (window?.isXwayland) unusable.push('presentTiming');
  return {
    family,
    features: fromBits(report.features & ~toBits(unusable)),
    modes: Object.freeze(namesOf(VkPresentMode, report.modes)),
    offers,
    hasFeedback: window?.hasFeedback ?? false,
    takesTargetTimes: report.takesTargetTimes,
    waitSeesDisplay: !window?.isXwayland,
    fifoBlocks: window !== undefined && !(window.hasFifoProtocol && quirks.usesFifoProtocol === true),
  };
}

/** Opens the addon's swapchain `id`. Throws ERR_VK_UNSUPPORTED if the surface is of no use, or lacks a feature that was required. */
export async function openSurface(
  device: DeviceContext,
  id: number,
  target: SurfaceTarget,
): Promise<SurfaceAbilities> {
  const unsupported = (reason: string): VulkanError =>
    new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `${device.name} does not fit: ${reason}. Given this target, openDevice picks a device that does, or says why none can.`,
    );
  const surface = await assessSurface(device.quirks, target, () =>
    request('openSwapchain', device.id, id, target.address),
  );
  if (typeof surface === 'string') throw unsupported(surface);
  // The barrier matters only to swapchains that join one.
  const missing = device.required.filter(
    (feature) => feature !== 'presentBarrier' && !surface.features.includes(feature),
  );
  if (missing.length > 0) throw unsupported(`it lacks the required ${missing.join(', ')} on the target`);
  return surface;
}

export function choosePresentMode(
  preferred: readonly PresentMode[],
  { modes }: SurfaceAbilities,
): PresentMode {
  const mode = preferred.find((each) => modes.includes(each));
  if (mode) return mode;
  throw new VulkanError(
    'ERR_VK_UNSUPPORTED',
    `This surface cannot present in ${preferred.join(' or ')} mode. Ask for one that it has: ${modes.join(', ')}.`,
  );
}
