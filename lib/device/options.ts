import { allBut, FEATURES, featureNamed, type Feature } from '../driver/features';
import * as check from '../support/checks';
import { checkTarget, type Target } from '../window/target';
import { readUserChoice, type Selector, type UserChoice } from './select';

/** How to choose and set up a device. */
export interface DeviceOptions {
  /**
   * `'auto'`, the default, takes the one that the environment chooses, else the best GPU, else a software
   * driver. A number is an index into `listDevices()`, and `name` is any part of a device's name, in any case.
   */
  select?: 'auto' | 'hardware' | 'software' | number | { name: string };
  /** Chooses among the devices that can present here. */
  target?: Target;
  /** The driver's own extension for each, or `ERR_VK_UNSUPPORTED`; never a fallback. */
  require?: readonly Feature[];
  /** Never enabled, nor what depends on them. `VKPRESENT_DISABLE=a,b` adds to the list. */
  disable?: readonly Feature[];
  /** Turns on the Khronos validation layer, with synchronization validation. See the `'validation'` event. */
  validation?: boolean;
  /** Gives up with `ERR_VK_TIMEOUT` when the driver or the display takes longer. Default: 30,000. */
  timeoutMs?: number;
  /**
   * More to enable, for {@link Frame.record}. A device that lacks any of it is passed over. `features` is the address of a
   * chain of feature structs, which you vouch for, and keep until the device has opened.
   */
  vulkan?: { extensions?: readonly string[]; features?: bigint };
}

/** @internal */
export interface DeviceWish {
  select: Selector;
  user: UserChoice | undefined;
  target: Target | undefined;
  required: Feature[];
  allowed: Feature[];
  validation: boolean;
  timeoutMs: number | undefined;
  vulkan: { extensions: string[]; features: bigint };
}

const TAP = /^shared[_-]?images?$/i;

const disabledByUser = (): string[] => (process.env.VKPRESENT_DISABLE ?? '').split(/[\s,]+/).filter(Boolean);

/** @internal Whether a canvas is to read its frames back. */
export const isTapDisabled = (): boolean => disabledByUser().some((name) => TAP.test(name));

function checkSelect(value: unknown): DeviceWish['select'] {
  if (typeof value === 'number') return check.integer(value, 'select', 0, 255);
  if (typeof value === 'object' && value !== null)
    return { name: check.string(check.options(value, 'select', ['name']).name, 'select.name') };
  if (value === 'auto' || value === 'hardware' || value === 'software') return value;
  throw check.typeError("'auto', 'hardware', 'software', an index or { name }", 'select', value);
}

function checkVulkan(value: unknown): DeviceWish['vulkan'] {
  const { extensions = [], features = 0n } = check.options(value, 'vulkan', ['extensions', 'features']);
  if (!Array.isArray(extensions)) throw check.typeError('an array', 'vulkan.extensions', extensions);
  if (typeof features !== 'bigint')
    throw check.typeError('an address, as a bigint,', 'vulkan.features', features);
  return {
    extensions: Array.from(extensions, (name, index) => check.string(name, `vulkan.extensions[${index}]`)),
    features: check.uint64(features, 'vulkan.features', 0n),
  };
}

/** @internal */
export function checkDeviceOptions(value: unknown): DeviceWish {
  const given = check.options(value, 'the device options', [
    'select',
    'target',
    'require',
    'disable',
    'validation',
    'timeoutMs',
    'vulkan',
  ]);
  const fromEnvironment = disabledByUser()
    .filter((name) => !TAP.test(name))
    .map((name) => featureNamed(name) ?? name);
  const allowed = allBut([
    ...check.listOf(given.disable ?? [], 'disable', FEATURES),
    ...check.listOf(fromEnvironment, 'VKPRESENT_DISABLE', FEATURES),
  ]);
  return {
    select: checkSelect(given.select ?? 'auto'),
    user: readUserChoice(process.env),
    target: check.optional(given.target, checkTarget),
    required: check.listOf(given.require ?? [], 'require', FEATURES),
    allowed,
    validation: check.boolean(given.validation ?? false, 'validation'),
    timeoutMs: check.optional(given.timeoutMs, check.integer, 'timeoutMs', 1, 2 ** 31 - 1),
    vulkan: checkVulkan(given.vulkan),
  };
}
