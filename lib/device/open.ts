import { newId, stopListening } from '../native/channel';
import { FEATURES } from '../driver/features';
import { withDriverTimeout } from '../support/deadline';
import { SurfaceTarget } from '../window/surface-target';
import { isDisplayTarget } from '../window/target';
import { openBest } from './choose';
import { Device } from './device-and-swapchain';
import { openOnDisplay } from './displays';
import { DeviceInbox } from './inbox';
import type { DeviceInfo } from './info';
import { noneIfNoDriver, withInstance } from './instance';
import { checkDeviceOptions, type DeviceOptions, type DeviceWish } from './options';

/** Every device that the Vulkan loader finds. The list is empty where there is no driver. */
export async function listDevices(): Promise<DeviceInfo[]> {
  const listing = withInstance({ id: newId(), validation: false, allowed: FEATURES }, (candidates) =>
    candidates.map(({ info }) => info),
  );
  return await withDriverTimeout('listing devices', listing.catch(noneIfNoDriver));
}

/** Opens the best device that works. With no options that is the best GPU that can present, else lavapipe. */
export async function openDevice(options?: DeviceOptions): Promise<Device> {
  return await openWished(checkDeviceOptions(options));
}

/** @internal */
export async function openWished(wish: DeviceWish): Promise<Device> {
  const device = await withDriverTimeout(
    'opening a device',
    open(wish),
    (late) => late.close(),
    wish.timeoutMs,
  );
  device.startReporting();
  return device;
}

async function open(wish: DeviceWish): Promise<Device> {
  const id = newId();
  const inbox = new DeviceInbox(id);
  let target: SurfaceTarget | undefined;
  try {
    if (isDisplayTarget(wish.target))
      return new Device(await openOnDisplay(id, inbox, wish, wish.target), inbox);
    target = wish.target && (await SurfaceTarget.open(wish.target));
    const { validation, allowed, required } = wish;
    const opened = await withInstance({ id, validation, allowed, required }, (all) =>
      openBest(id, all, wish, target),
    );
    return new Device(opened, inbox);
  } catch (error) {
    stopListening(id);
    throw error;
  } finally {
    await target?.release();
  }
}
