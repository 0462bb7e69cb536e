// What a driver says of a surface is a claim, so a device proves itself by making a swapchain.
import type { DeviceContext } from '../driver/context';
import { hasCode } from '../errors';
import { newId, request } from '../native/channel';
import { chooseMechanisms } from '../swapchain/mechanisms';
import { NativeSwapchain } from '../swapchain/native-swapchain';
import { openSurface } from '../swapchain/surface';
import { SurfaceTarget } from '../window/surface-target';
import { newestWindow } from '../window/window';

/** Makes a swapchain and destroys it. Nothing is presented. */
export async function trySwapchain(device: DeviceContext, standIn: SurfaceTarget): Promise<void> {
  const id = newId();
  try {
    const surface = await openSurface({ ...device, required: [] }, id, standIn);
    const swapchain = new NativeSwapchain(id, standIn, surface, device);
    const { features } = chooseMechanisms(surface, device.extensions);
    swapchain.change({ mode: 'fifo', imageCount: 0, features });
    await swapchain.rebuild();
  } finally {
    // This is refused only if it was never opened.
    await request('closeSwapchain', id).catch(() => undefined);
  }
}

/** Something like `target` to try a swapchain on, since that may have one already. A toolkit's Wayland surface and a direct display have none. */
export async function standInFor({ kind, native }: SurfaceTarget): Promise<SurfaceTarget | undefined> {
  if (kind === 'headless') return SurfaceTarget.headless();
  return native?.display
    ? await SurfaceTarget.hidden({ platform: native.platform, display: native.display })
    : undefined;
}

/** Something like where a program that named no target will present: beside its window, on its display, or nowhere. */
export async function likelyTarget(): Promise<SurfaceTarget> {
  const { platform, display } = newestWindow()?.native ?? {};
  try {
    return await SurfaceTarget.hidden({ platform, display });
  } catch (error) {
    if (hasCode(error, 'ERR_VK_NO_DISPLAY')) return SurfaceTarget.headless();
    throw error;
  }
}
