import { driverAdvice, VulkanError } from '../errors';
import { printable } from '../support/text';
import { system } from '../system';
import type { DeviceInfo } from './info';

/** A device that `openDevice` would have preferred, and why it could not be used. */
export interface RejectedDevice {
  /** As in {@link DeviceInfo.name}. */
  readonly name: string;
  /** What it lacked, or what failed. */
  readonly reason: string;
}

/** @internal Why one device was not opened. */
export class Rejection {
  constructor(
    readonly info: DeviceInfo,
    /** `'unfit'` is a device that works, but not on the target. */
    readonly kind: 'excluded' | 'unfit' | 'lacking' | 'unsupported' | VulkanError,
    readonly reason: string,
  ) {}
}

/** @internal What failed, without the advice that follows it, which is for a device that is in use. */
export function causeOf({ message }: VulkanError): string {
  return message.replace(/\.( .*)?$/s, '');
}

/** @internal The error for when every device was rejected. */
export function noDeviceFits(rejections: readonly Rejection[]): VulkanError {
  const lines = rejections.map(({ info, reason }) => `\n  ${info.index}: ${info.name}: ${printable(reason)}`);
  const heading = `No Vulkan device fits.${lines.join('')}\n`;
  const kinds = rejections.map(({ kind }) => kind);
  if (kinds.includes('lacking'))
    return new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `${heading}Take features out of \`require\` to get their fallbacks.`,
    );
  if (kinds.includes('unsupported'))
    return new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `${heading}Ask for less in the option \`vulkan\`, or upgrade the driver.`,
    );
  const failure = kinds.findLast((kind) => kind instanceof VulkanError);
  if (failure) return new VulkanError(failure.code, heading + failure.message, failure.result);
  if (kinds.includes('excluded'))
    return new VulkanError(
      'ERR_VK_NO_DEVICE',
      `${heading}Choose another of these, or choose none to get the best that works.`,
    );
  const hasSoftware = rejections.some(({ info }) => info.type === 'software');
  const advice = hasSoftware ? system.advice.otherTarget : driverAdvice();
  return new VulkanError('ERR_VK_NO_DEVICE', heading + advice);
}
