import { closedError, VulkanError } from '../errors';
import { Input } from '../input/direct-input';
import * as check from '../support/checks';
import { Swapchain } from './device-and-swapchain';

/** Reads the machine's touch screens, mice and keyboards for a swapchain on a direct display. Meanwhile keys do not reach the console. */
export async function openInput(swapchain: Swapchain): Promise<Input> {
  if (!(swapchain instanceof Swapchain)) throw check.typeError('a Swapchain', 'swapchain', swapchain);
  const { output, inputs } = swapchain.usableTarget();
  if (!output)
    throw new VulkanError(
      'ERR_VK_UNSUPPORTED',
      "openInput is for a direct display. A window has these events itself, as in window.on('pointerdown').",
    );
  const input = new Input(output);
  inputs.add(input);
  void input.whenClosing.then(() => inputs.delete(input));
  try {
    await input.open();
    if (input.closed) throw closedError('swapchain');
    return input;
  } catch (error) {
    await input.close();
    throw error;
  }
}
