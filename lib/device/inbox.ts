import type { DirectDisplay } from '../display/choose';
import { isFalseAlarm } from '../driver/false-alarms';
import { errorFromResult, VulkanError } from '../errors';
import { listen, type Listener } from '../native/channel';
import type { NativeEvent } from '../native/events';
import { resultName, VkResult } from '../native/vulkan';

/** A message from the Khronos validation layer. */
export interface ValidationMessage {
  /** How the layer rates it. */
  severity: 'error' | 'warning';
  /** The rule that was broken, usually a VUID. */
  id: string;
  /** The layer's own text. */
  message: string;
}

function lossFrom(result: number): VulkanError {
  if (result === VkResult.ERROR_DEVICE_LOST) return errorFromResult(result, 'A Vulkan call');
  const name = resultName(result);
  return new VulkanError(
    'ERR_VK_DEVICE_LOST',
    `vkWaitForFences keeps failing with ${name}. Close the device and open a new one.`,
    name,
  );
}

/** @internal Receives a device's events, from before the Device exists. */
export class DeviceInbox implements Listener {
  onLost: ((loss: VulkanError) => void) | undefined;
  onDisplays: ((displays: DirectDisplay[]) => void) | undefined;
  #onValidation: ((message: ValidationMessage) => void) | undefined;
  readonly #early: ValidationMessage[] = [];

  constructor(id: number) {
    listen(id, this);
  }

  onEvent(event: NativeEvent): void {
    if (event.kind === 'DeviceLost') this.onLost?.(lossFrom(event.result));
    if (event.kind !== 'Validation') return;
    const [id = '', ...lines] = Buffer.from(event.bytes ?? [])
      .toString()
      .split('\n');
    const message: ValidationMessage = {
      severity: event.isError ? 'error' : 'warning',
      id,
      message: lines.join('\n'),
    };
    const { layerVersion, inWait2, freeingFenced } = event;
    if (isFalseAlarm({ ...message, layerVersion, inWait2, freeingFenced })) return;
    if (this.#onValidation) this.#onValidation(message);
    else this.#early.push(message);
  }

  /** Sends validation messages to `receiver`, starting with those kept so far. */
  forwardTo(receiver: (message: ValidationMessage) => void): void {
    this.#onValidation = receiver;
    this.#early.splice(0).forEach(receiver);
  }
}
