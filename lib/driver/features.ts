import type { Adapter } from '../native/addon';
import { FEATURE_BITS } from '../native/numbers';

/** An optional Vulkan feature that the library uses where a driver has it. */
export type Feature =
  | 'presentId'
  | 'presentId2'
  | 'presentWait'
  | 'presentWait2'
  | 'presentFence'
  | 'presentBarrier'
  | 'presentTiming';

/** @internal */
export const FEATURES: readonly Feature[] = FEATURE_BITS;

const CAPABILITIES_2 = 'VK_KHR_get_surface_capabilities2';

interface Recipe {
  device: string[];
  instance: string[];
}

/** The ways to enable each feature, best first. */
const RECIPES: Record<Feature, Recipe[]> = {
  presentId: [{ device: ['VK_KHR_present_id'], instance: [] }],
  presentId2: [{ device: ['VK_KHR_present_id2'], instance: [CAPABILITIES_2] }],
  presentWait: [{ device: ['VK_KHR_present_wait'], instance: [] }],
  presentWait2: [{ device: ['VK_KHR_present_wait2'], instance: [CAPABILITIES_2] }],
  presentFence: ['KHR', 'EXT'].map((suffix) => ({
    device: [`VK_${suffix}_swapchain_maintenance1`],
    instance: [CAPABILITIES_2, `VK_${suffix}_surface_maintenance1`],
  })),
  presentBarrier: [{ device: ['VK_NV_present_barrier'], instance: [CAPABILITIES_2] }],
  presentTiming: [
    { device: ['VK_EXT_present_timing', 'VK_KHR_calibrated_timestamps'], instance: [CAPABILITIES_2] },
  ],
};

const NEEDS: Partial<Record<Feature, Feature>> = {
  presentWait: 'presentId',
  presentWait2: 'presentId2',
  presentTiming: 'presentId2',
};

/** @internal Enabled wherever the loader has them. */
export const INSTANCE_EXTENSIONS = [
  'VK_KHR_surface',
  'VK_KHR_xcb_surface',
  'VK_KHR_wayland_surface',
  'VK_KHR_win32_surface',
  'VK_EXT_headless_surface',
  'VK_EXT_swapchain_colorspace',
  ...new Set(Object.values(RECIPES).flatMap((recipes) => recipes.flatMap((recipe) => recipe.instance))),
];

/** @internal The feature that a person means, by its name or its extension's, in any case and spelling. */
export function featureNamed(typed: string): Feature | undefined {
  const plain = (name: string): string => name.replace(/[\s_-]/g, '').toLowerCase();
  return FEATURES.find((feature) =>
    [feature, ...RECIPES[feature].map(({ device }) => device[0]!)].map(plain).includes(plain(typed)),
  );
}

/** @internal */
export function toBits(features: readonly Feature[]): number {
  return features.reduce((bits, feature) => bits | (1 << FEATURES.indexOf(feature)), 0);
}

/** @internal Leaves out any feature that lacks the one it needs. */
export function fromBits(bits: number): Feature[] {
  const has = (feature: Feature): boolean => (bits & toBits([feature])) !== 0;
  return FEATURES.filter((feature) => has(feature) && has(NEEDS[feature] ?? feature));
}

/** @internal All the features that are left when these, and what needs them, are taken away. */
export function allBut(disabled: readonly Feature[]): Feature[] {
  return fromBits(~toBits(disabled));
}

/** @internal Which of the allowed features a device can have, and the extensions that give them. */
export function planFeatures(
  adapter: Adapter,
  instanceExtensions: readonly string[],
  allowed: readonly Feature[],
): { features: Feature[]; extensions: string[] } {
  const recipeFor = (feature: Feature): Recipe | undefined =>
    RECIPES[feature].find(
      ({ device, instance }) =>
        device.every((name) => adapter.extensions.includes(name)) &&
        instance.every((name) => instanceExtensions.includes(name)),
    );
  const features = fromBits(adapter.features & toBits(allowed.filter(recipeFor)));
  return {
    features,
    extensions: [
      'VK_KHR_swapchain',
      ...features.flatMap((feature) => recipeFor(feature)?.device ?? []),
      ...adapter.extensions.filter((name) => name === 'VK_EXT_hdr_metadata'),
    ],
  };
}
