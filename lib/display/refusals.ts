// Why a direct display is not to be had. A driver gives only an empty list, whatever the cause.
import { driverAdvice, VulkanError } from '../errors';
import { request } from '../native/channel';
import { CardState } from '../native/numbers';

const CARDS = Array.from({ length: 16 }, (_, index) => `/dev/dri/card${index}`);
const FREE_THE_CARD =
  'Stop the desktop or that process, as with `systemctl stop display-manager`, and run this from a text console. One process drives all the displays of a card, and should open that device before any other.';

export function noDriver(): VulkanError {
  return new VulkanError(
    'ERR_VK_UNSUPPORTED',
    `No Vulkan driver here has VK_KHR_display, and lavapipe has none. A direct display needs a GPU and its driver, and access to /dev/dri. ${driverAdvice()}`,
  );
}

/** Call it while this process has no card open, or that would be the one to hold it. */
export async function whyNoDisplay(hasGpuDriver: boolean): Promise<VulkanError> {
  const states = await Promise.all(CARDS.map((path) => request('probeCard', path)));
  const cardsThatAre = (state: CardState): string =>
    CARDS.filter((_, index) => states[index] === state).join(' and ');
  const [forbidden, held, free] = [CardState.Forbidden, CardState.Held, CardState.Free].map(cardsThatAre);
  // Without permission a GPU's driver does not even list its device.
  if (!hasGpuDriver && !forbidden) return noDriver();
  const causes = [
    forbidden &&
      `This user has no permission to open ${forbidden}. Add it to the groups video and render, and log in again.`,
    held && `A desktop or another process holds ${held}. ${FREE_THE_CARD}`,
    free && `No display is connected to ${free}. Connect one, and switch it on.`,
  ].filter(Boolean);
  return new VulkanError(
    'ERR_VK_NO_DISPLAY',
    causes.join('\n') ||
      "There is no card in /dev/dri. Load the GPU's kernel driver with modesetting on, as by nvidia-drm.modeset=1, and give a container those devices.",
  );
}

/** For a display that is listed, and takes no swapchain. */
export function displayRefused(name: string, result: string | undefined): VulkanError {
  return new VulkanError(
    'ERR_VK_NO_DISPLAY',
    `The driver cannot take the display '${name}'. Either the card cannot drive this mode beside the others, so try a smaller one; or a desktop or another process holds it. ${FREE_THE_CARD}`,
    result,
  );
}
