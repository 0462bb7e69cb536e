// The WebGPU devices that canvases have been configured with. One may outlive many canvases.
import { copyExternalImageToTexture } from './images/external-image';

export interface DeviceUser {
  lost(device: GPUDevice, info: GPUDeviceLostInfo): void;
}

const usersOf = new WeakMap<GPUDevice, WeakSet<DeviceUser>>();
const gone = new WeakSet<GPUDevice>();

export const isGone = (device: GPUDevice): boolean => gone.has(device);

export async function untilIdle(device: GPUDevice): Promise<void> {
  if (!isGone(device)) await device.queue.onSubmittedWorkDone().catch(() => undefined);
}

function adopt(device: GPUDevice): WeakSet<DeviceUser> {
  const destroy = device.destroy.bind(device);
  // `lost` settles later, and by then the next renderer may have asked for the screen.
  device.destroy = () => {
    gone.add(device);
    destroy();
  };
  device.queue.copyExternalImageToTexture = copyExternalImageToTexture;
  const users = new WeakSet<DeviceUser>();
  usersOf.set(device, users);
  return users;
}

/** Tells of a loss other than by `destroy()`. The device does not keep its user alive. */
export function watchDevice(device: GPUDevice, user: DeviceUser): void {
  const users = usersOf.get(device) ?? adopt(device);
  if (users.has(user)) return;
  users.add(user);
  const kept = new WeakRef(user);
  void device.lost.then((info) => {
    gone.add(device);
    if (info.reason !== 'destroyed') kept.deref()?.lost(device, info);
  });
}
