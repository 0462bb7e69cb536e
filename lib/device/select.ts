// Which devices may be used, and in what order, going by the program's wish and its user's.
import type { DeviceInfo, DeviceType } from './info';

/** `id` is a PCI vendor and device, as the loader's and Mesa's variables take them. */
export type Selector =
  'auto' | 'hardware' | 'software' | number | { name: string } | { id: [number, number] };

/** What the environment says. */
export interface UserChoice {
  variable: string;
  /** Undefined where only the loader's order tells which device is meant. */
  selector: Selector | undefined;
  /** Whether no other device will do. */
  strict: boolean;
}

const BEST_FIRST: readonly DeviceType[] = ['discrete', 'integrated', 'virtual', 'other', 'software'];
// Each makes the loader, or a layer, list the chosen device first.
const ORDERING_VARIABLES = [
  'VK_LOADER_DEVICE_SELECT',
  'MESA_VK_DEVICE_SELECT',
  'DRI_PRIME',
  '__NV_PRIME_RENDER_OFFLOAD',
];

function parseId(text: string): Selector | undefined {
  const [, vendor, device] = /^(?:0x)?([\da-f]{1,8}):(?:0x)?([\da-f]{1,8})!?$/i.exec(text) ?? [];
  return vendor && device ? { id: [parseInt(vendor, 16), parseInt(device, 16)] } : undefined;
}

/** Reads a choice as a person types it, in VKPRESENT_DEVICE or after --device. */
export function parseSelector(typed: string): Selector {
  const text = typed.trim();
  const word = text.toLowerCase();
  if (word === '' || word === 'auto') return 'auto';
  if (word === 'hardware' || word === 'gpu') return 'hardware';
  if (word === 'software' || word === 'cpu') return 'software';
  return /^\d+$/.test(text) ? Number(text) : (parseId(text) ?? { name: text });
}

export function readUserChoice(env: NodeJS.ProcessEnv): UserChoice | undefined {
  const own = parseSelector(env.VKPRESENT_DEVICE ?? '');
  if (own !== 'auto') return { variable: 'VKPRESENT_DEVICE', selector: own, strict: true };
  const variable = ORDERING_VARIABLES.find((name) => env[name]);
  if (!variable) return undefined;
  const value = env[variable]!.trim();
  const selector = parseId(value);
  return { variable, selector, strict: selector !== undefined && value.endsWith('!') };
}

function whyNot(
  { index, name, type, vendorId, deviceId }: DeviceInfo,
  selector: Selector,
): string | undefined {
  if (typeof selector === 'number') return index === selector ? undefined : `it is not device ${selector}`;
  if (selector === 'auto') return undefined;
  if (selector === 'hardware') return type === 'software' ? 'it is a software device' : undefined;
  if (selector === 'software') return type === 'software' ? undefined : 'it is not a software device';
  if ('id' in selector) {
    const same = vendorId === selector.id[0] && deviceId === selector.id[1];
    return same ? undefined : `its id is ${vendorId.toString(16)}:${deviceId.toString(16)}`;
  }
  // Lavapipe goes by the name of the rasterizer beneath it.
  const names = name.toLowerCase().replace(/^llvmpipe.*/, '$& lavapipe');
  return names.includes(selector.name.toLowerCase())
    ? undefined
    : `its name does not contain '${selector.name}'`;
}

/** Why a device may not be used at all. A program that chooses for itself overrules the environment. */
export function whyExcluded(
  info: DeviceInfo,
  select: Selector,
  user: UserChoice | undefined,
): string | undefined {
  if (select !== 'auto' || !user?.strict) return whyNot(info, select);
  const reason = whyNot(info, user.selector!);
  return reason && `${reason} (${user.variable})`;
}

/** Whether the environment asks for this device. */
export function isUsersChoice(info: DeviceInfo, user: UserChoice | undefined): boolean {
  if (!user) return false;
  return user.selector === undefined
    ? info.index === 0 && info.type !== 'software'
    : !whyNot(info, user.selector);
}

/** Lower is better. */
export function rankOf(info: DeviceInfo, user: UserChoice | undefined): number {
  return BEST_FIRST.indexOf(info.type) - (isUsersChoice(info, user) ? BEST_FIRST.length : 0);
}
