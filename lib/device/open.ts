import { VulkanError } from '../errors';
import { newId, request, stopListening } from '../native/channel';
import { patiently } from '../support/patience';
import { Site } from '../window/site';
import { Device } from './device';
import { FEATURES, fromBits, toBits } from './features';
import { DeviceInbox } from './inbox';
import { describeDevice, type DeviceInfo } from './info';
import { noneIfNoDriver, withInstance } from './instance';
import { checkDeviceOptions, type DeviceOptions, type DeviceWish } from './options';
import { selectDevice } from './select';

/** Every device that the Vulkan loader finds. The list is empty where there is no driver. */
export async function listDevices(): Promise<DeviceInfo[]> {
  const listing = withInstance({ id: newId(), validation: false, allowed: FEATURES }, (candidates) =>
    candidates.map(({ info }) => info),
  );
  return await patiently('listing devices', listing.catch(noneIfNoDriver));
}

/** Opens the best device that fits. With no options that is the best GPU, else lavapipe. */
export async function openDevice(options?: DeviceOptions): Promise<Device> {
  const wish = checkDeviceOptions(options);
  const device = await patiently('opening a device', open(wish), (late) => late.close(), wish.timeoutMs);
  device.startReporting();
  return device;
}

async function open(wish: DeviceWish): Promise<Device> {
  const id = newId();
  const inbox = new DeviceInbox(id);
  let site: Site | undefined;
  try {
    site = wish.target && (await Site.open(wish.target));
    const device = await withInstance(
      { id, validation: wish.validation, allowed: wish.allowed },
      async (candidates, instance) => {
        const { candidate, family } = await selectDevice(candidates, wish, site);
        const { adapter, extensions, info } = candidate;
        const { features: bits, ...handles } = await request(
          'openDevice',
          id,
          info.index,
          family,
          toBits(candidate.features),
          extensions,
        );
        const features = fromBits(bits);
        const setup = {
          id,
          features,
          extensions,
          required: wish.required,
          apiVersion: Math.min(instance.apiVersion, adapter.apiVersion),
        };
        return new Device(
          setup,
          describeDevice(adapter, info.index, features),
          { ...handles, queueFamilyIndex: family },
          inbox,
        );
      },
    );

    const missing = wish.required.filter((feature) => !device.info.features[feature]);
    if (missing.length === 0) return device;
    await device.close();
    throw new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `The driver lists ${missing.join(', ')}, but lacks the functions. Take that out of \`require\`.`,
    );
  } catch (error) {
    stopListening(id);
    throw error;
  } finally {
    await site?.release();
  }
}
