import { isNativeError } from 'node:util/types';
import { resultName, VkResult } from './native/vulkan';
import { printable, printableLines } from './support/text';
import { system } from './system';

/** What went wrong. docs/errors.md gives the cause and the cure of each. */
export type ErrorCode =
  | 'ERR_VK_NO_LOADER'
  | 'ERR_VK_NO_DEVICE'
  | 'ERR_VK_NO_DISPLAY'
  | 'ERR_VK_UNSUPPORTED'
  | 'ERR_VK_INVALID_STATE'
  | 'ERR_VK_CLOSED'
  | 'ERR_VK_TIMEOUT'
  | 'ERR_VK_SURFACE_LOST'
  | 'ERR_VK_DEVICE_LOST'
  | 'ERR_VK_OUT_OF_MEMORY'
  | 'ERR_VK_BARRIER'
  | 'ERR_VK_DRIVER'
  | 'ERR_VK_NO_ADDON';

/** Every failure but a bad argument, which is a `TypeError` or a `RangeError`. */
export class VulkanError extends Error {
  /** The same for every `code`. */
  override readonly name = 'VulkanError';

  /** The library makes these. A test can make one to stand for a failure. */
  constructor(
    /** The kind of failure. */
    readonly code: ErrorCode,
    message: string,
    /** The driver's `VkResult`, such as `'VK_ERROR_DEVICE_LOST'`, where one is behind the failure. */
    readonly result?: string,
  ) {
    super(printableLines(message));
  }
}

// With one of these set, the loader may not look at what is installed.
const DRIVER_VARIABLES = [
  'VK_DRIVER_FILES',
  'VK_ICD_FILENAMES',
  'VK_LOADER_DRIVERS_SELECT',
  'VK_LOADER_DRIVERS_DISABLE',
];

/** @internal How to get more drivers. */
export function driverAdvice(): string {
  const limiting = DRIVER_VARIABLES.filter((name) => process.env[name]);
  const unset =
    limiting.length > 0 ? `Unset ${limiting.join(' and ')}, or the loader may hide drivers. ` : '';
  return unset + system.advice.drivers;
}

/** @internal */
export function requireLinux(what: string): void {
  if (system.notLinux) throw new VulkanError('ERR_VK_UNSUPPORTED', `${what} ${system.notLinux}`);
}

const NO_MEMORY: [ErrorCode, string] = [
  'ERR_VK_OUT_OF_MEMORY',
  'Free some memory or use smaller frames, then try again.',
];
const MISSING: [ErrorCode, string] = [
  'ERR_VK_UNSUPPORTED',
  'The driver lacks something that it listed. `npx vkpresent check` says what to put in VKPRESENT_DISABLE.',
];

const MEANINGS = new Map<number, [ErrorCode, string]>([
  [VkResult.ERROR_OUT_OF_HOST_MEMORY, NO_MEMORY],
  [VkResult.ERROR_OUT_OF_DEVICE_MEMORY, NO_MEMORY],
  [VkResult.ERROR_MEMORY_MAP_FAILED, NO_MEMORY],
  [VkResult.ERROR_TOO_MANY_OBJECTS, NO_MEMORY],
  [VkResult.ERROR_LAYER_NOT_PRESENT, MISSING],
  [VkResult.ERROR_EXTENSION_NOT_PRESENT, MISSING],
  [VkResult.ERROR_FEATURE_NOT_PRESENT, MISSING],
  [
    VkResult.ERROR_DEVICE_LOST,
    [
      'ERR_VK_DEVICE_LOST',
      'The device is lost. Close it and open a new one. If that keeps happening, run `npx vkpresent check`.',
    ],
  ],
  [
    VkResult.ERROR_SURFACE_LOST_KHR,
    [
      'ERR_VK_SURFACE_LOST',
      'The window or its display server is gone. Close the swapchain and open a new window.',
    ],
  ],
  [
    VkResult.ERROR_NATIVE_WINDOW_IN_USE_KHR,
    ['ERR_VK_INVALID_STATE', 'Something else presents to this window. Close that first.'],
  ],
]);

/** @internal */
export function errorFromResult(result: number, call: string): VulkanError {
  const noDriver =
    result === VkResult.ERROR_INCOMPATIBLE_DRIVER ||
    (call === 'vkEnumeratePhysicalDevices' && result === VkResult.ERROR_INITIALIZATION_FAILED);
  const meaning: [ErrorCode, string] | undefined = noDriver
    ? ['ERR_VK_NO_DEVICE', `No Vulkan driver works here. ${driverAdvice()}`]
    : MEANINGS.get(result);
  const [code, advice] = meaning ?? [
    'ERR_VK_DRIVER',
    'Run `npx vkpresent check`, or try another device, as with VKPRESENT_DEVICE=software.',
  ];
  return new VulkanError(code, `${call} failed with ${resultName(result)}. ${advice}`, resultName(result));
}

/** @internal Turns what the addon threw or answered into a VulkanError. */
export function errorFromNative(error: unknown): unknown {
  const { code, result, message } = error as { code?: ErrorCode; result?: unknown; message: string };
  if (typeof result !== 'number') return error;
  return code ? new VulkanError(code, printable(message)) : errorFromResult(result, message);
}

/** @internal The error to give if a call of Node's failed for want of descriptors or threads. */
export function exhaustionIn(error: unknown): VulkanError | undefined {
  const { code = '' } = error as NodeJS.ErrnoException;
  const text = `${code} ${messageOf(error)}`;
  const lacking = /\bE[MN]FILE\b|Too many open files/i.test(text)
    ? 'File descriptors have run out. Close some, or raise `ulimit -n`'
    : /\bEAGAIN\b/.test(text) &&
      "Threads have run out. End some, or raise `ulimit -u` or the container's limit";
  return lacking ? new VulkanError('ERR_VK_OUT_OF_MEMORY', `${lacking}, then try again.`) : undefined;
}

/** @internal */
export function throwIfExhausted(error: unknown): void {
  const exhaustion = exhaustionIn(error);
  if (exhaustion) throw exhaustion;
}

/** @internal */
export function closedError(what: string): VulkanError {
  return new VulkanError('ERR_VK_CLOSED', `The ${what} is closed. Open a new one.`);
}

/** @internal */
export function hasCode(error: unknown, ...codes: ErrorCode[]): error is VulkanError {
  return error instanceof VulkanError && codes.includes(error.code);
}

/** @internal A failure is found far from any caller. This copies it with the present stack. */
export function withCallerStack(error: unknown): unknown {
  return error instanceof VulkanError ? new VulkanError(error.code, error.message, error.result) : error;
}

/** @internal */
export function messageOf(error: unknown): string {
  return error instanceof Error || isNativeError(error) ? error.message : String(error);
}
