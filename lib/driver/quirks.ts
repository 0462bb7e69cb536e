// Faults that a driver cannot be asked about, because asking crashes it or shows nothing.
import type { Adapter } from '../native/addon';
import { apiVersionOf, VkDriverId } from '../native/vulkan';
import type { Feature } from './features';

export interface Quirks {
  /** Features that are off unless they are required, each with the reason. */
  withheld: Partial<Record<Feature, string>>;
  /** Why the driver must not be given a headless surface, if so. */
  noHeadless?: string;
  /** It lists present waits, but its headless swapchain has a null function for them. */
  noHeadlessWait?: boolean;
  /** It leaves FIFO to a compositor that has the fifo protocol, and so never blocks on a hidden window. */
  usesFifoProtocol?: boolean;
  /** It offers 8-bit formats on any X11 window, but shows them properly only at these depths. */
  onlyDepths?: number[];
  /** Destroying a swapchain on its present fences alone can lose the device. */
  idleBeforeDestroy?: boolean;
  /** A direct display stays in HDR for a new SDR swapchain, unless the old one is destroyed first or the new one is given metadata. */
  keepsHdrOnDisplay?: boolean;
  /** It drives displays through the kernel's card, so it is safe to open that and ask about connectors. NVIDIA's goes its own way. */
  usesKms?: boolean;
  /** It keeps an image of each swapchain that a direct display refuses. */
  leaksWhenRefused?: boolean;
  /** It survives only a few instances in one process, so the shared one stays for the next device. */
  keepInstance?: boolean;
}

/** Each version is NaN on other drivers, which makes every comparison false. */
interface Driver {
  id: number;
  /** 24.3 for Mesa 24.3.1. */
  mesa: number;
  /** 550.040007 for 550.40.07. */
  nvidia: number;
  loader: number;
}

interface Row extends Partial<Omit<Quirks, 'withheld'>> {
  on: (driver: Driver) => boolean;
  /** Where the fault is known from. */
  source: string;
  withhold?: { features: Feature[]; because: string };
}

/** Where two rows set the same quirk, the later one counts. */
const TABLE: Row[] = [
  {
    on: ({ id, mesa }) => id === VkDriverId.MESA_NVK && mesa < 26.1,
    source: 'seen on the drm-shim of Mesa 25',
    noHeadless: 'a headless present crashes NVK before Mesa 26.1',
  },
  {
    on: ({ mesa }) => mesa < 24,
    source: 'seen on Mesa 22',
    noHeadless: 'it has no headless surface before Mesa 24',
  },
  { on: ({ mesa }) => mesa < 26.1, source: 'seen on Mesa 25', noHeadlessWait: true },
  {
    on: ({ mesa }) => mesa >= 25,
    source: 'seen on Mesa 26.1, whose trial commit uses up the change',
    keepsHdrOnDisplay: true,
  },
  { on: ({ mesa }) => mesa > 0, source: "Mesa's display code", usesKms: true },
  { on: ({ mesa }) => mesa >= 26, source: 'seen on Mesa 26.1', leaksWhenRefused: true },
  { on: ({ mesa }) => mesa >= 24.3, source: "Mesa's Wayland code", usesFifoProtocol: true },
  { on: ({ mesa }) => mesa < 23, source: "Mesa's X11 code", onlyDepths: [24, 32] },
  {
    on: ({ id, mesa }) => id === VkDriverId.MESA_LLVMPIPE && mesa < 23,
    source: 'seen on Mesa 22',
    onlyDepths: [24],
  },
  {
    on: ({ id, loader }) => id === VkDriverId.NVIDIA_PROPRIETARY && loader < apiVersionOf(1, 4, 314),
    source: 'Vulkan-Loader 1567',
    noHeadless: "a headless surface crashes NVIDIA's driver with a Vulkan loader before 1.4.314",
  },
  {
    on: ({ nvidia }) => nvidia < 535,
    source: 'Vulkan-ValidationLayers 4747, vkd3d-proton 1477',
    withhold: { features: ['presentWait'], because: "NVIDIA's drivers before 535 refuse swapchains with it" },
  },
  {
    on: ({ nvidia }) => nvidia < 595,
    source: 'dxvk 5507, vkd3d-proton 2751',
    withhold: {
      features: ['presentId2', 'presentWait2', 'presentTiming', 'presentFence'],
      because: "NVIDIA's drivers before 595 can hang with it",
    },
  },
  {
    on: ({ nvidia }) => nvidia <= 550.040007,
    source: "vkd3d-proton's swapchain code",
    idleBeforeDestroy: true,
  },
  { on: ({ id }) => id === VkDriverId.NVIDIA_PROPRIETARY, source: 'quadrants 465', keepInstance: true },
];

export function quirksOf({ driverId: id, driverInfo }: Adapter, loader: number): Quirks {
  const [, year, release] = /\bMesa (\d+)\.(\d+)/.exec(driverInfo) ?? [];
  const [, major, minor, patch = 0] = /(\d+)\.(\d+)(?:\.(\d+))?/.exec(driverInfo) ?? [];
  const nvidia = (Number(major) * 1e6 + Number(minor) * 1e3 + Number(patch)) / 1e6;
  const driver = {
    id,
    loader,
    mesa: Number(year) + Number(release) / 10,
    nvidia: id === VkDriverId.NVIDIA_PROPRIETARY ? nvidia : NaN,
  };
  const quirks: Quirks = { withheld: {} };
  for (const { on, source, withhold, ...rest } of TABLE) {
    if (!on(driver)) continue;
    Object.assign(quirks, rest);
    for (const feature of withhold?.features ?? [])
      quirks.withheld[feature] = `${withhold!.because} (${source})`;
  }
  return quirks;
}
