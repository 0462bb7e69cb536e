// Faults that a driver cannot be asked about, because asking crashes it or shows nothing.
import type { Adapter } from '../native/addon';
import { apiVersionOf, VkDriverId } from '../native/vulkan';

export interface Quirks {
  /** Why the driver must not be given a headless surface, if so. */
  noHeadless: string | undefined;
  /** It lists present waits, but its headless swapchain has a null function for them. */
  noHeadlessWait: boolean;
  /** It leaves FIFO to a compositor that has the fifo protocol, and so never blocks on a hidden window. */
  usesFifoProtocol: boolean;
  /** It offers 8-bit formats on any X11 window, but shows them properly only at these depths. */
  onlyDepths: number[] | undefined;
}

// Older loaders hand a headless surface even to a driver that lacks the extension.
const LOADER_THAT_GUARDS_HEADLESS = apiVersionOf(1, 4, 314);

export function quirksOf({ driverId, driverInfo }: Adapter, loaderVersion: number): Quirks {
  const [, year, release] = /\bMesa (\d+)\.(\d+)/.exec(driverInfo) ?? [];
  // NaN for other drivers, which makes every comparison false.
  const mesa = Number(year) + Number(release) / 10;

  let noHeadless: string | undefined;
  if (mesa < 24) noHeadless = `it has no headless surface in Mesa ${year!}.${release!}`;
  else if (driverId === VkDriverId.MESA_NVK && mesa < 26.1)
    noHeadless = 'a headless present crashes NVK before Mesa 26.1';
  else if (driverId === VkDriverId.NVIDIA_PROPRIETARY && loaderVersion < LOADER_THAT_GUARDS_HEADLESS)
    noHeadless = "a headless surface crashes NVIDIA's driver with a Vulkan loader before 1.4.314";

  return {
    noHeadless,
    noHeadlessWait: mesa < 26.1,
    usesFifoProtocol: mesa >= 24.3,
    onlyDepths: mesa < 23 ? [24, ...(driverId === VkDriverId.MESA_LLVMPIPE ? [] : [32])] : undefined,
  };
}
