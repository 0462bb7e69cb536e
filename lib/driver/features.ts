import type { Adapter } from '../native/addon';
import { FEATURE_TABLE, type FeatureRow } from '../native/extensions';

/** An optional Vulkan feature that the library uses where a driver has it. */
export type Feature =
  | 'presentId'
  | 'presentId2'
  | 'presentWait'
  | 'presentWait2'
  | 'presentFence'
  | 'presentBarrier'
  | 'presentTiming';

const ROWS: Record<Feature, FeatureRow> = FEATURE_TABLE;

/** @internal */
export const FEATURES = Object.keys(ROWS) as readonly Feature[];

interface Recipe {
  device: string[];
  instance: string[];
}

/** The ways to enable a feature, best first. */
function recipesOf(feature: Feature): Recipe[] {
  const { extensions, alsoDevice = [], instance = [] } = ROWS[feature];
  return extensions.map((extension) => ({
    device: [extension, ...alsoDevice],
    instance: instance.map((name) => name.replace('*', extension.split('_')[1]!)),
  }));
}

/** @internal Those features, and the ones that they need. */
export function withNeeds(features: readonly Feature[]): Feature[] {
  return FEATURES.filter((each) =>
    features.some((feature) => each === feature || each === ROWS[feature].needs),
  );
}

/** @internal Enabled wherever the loader has them. */
export const INSTANCE_EXTENSIONS = [
  'VK_KHR_surface',
  'VK_KHR_xcb_surface',
  'VK_KHR_wayland_surface',
  'VK_KHR_win32_surface',
  'VK_EXT_headless_surface',
  'VK_EXT_swapchain_colorspace',
  ...new Set(FEATURES.flatMap(recipesOf).flatMap((recipe) => recipe.instance)),
];

/** @internal The feature that a person means, by its name or its extension's, in any case and spelling. */
export function featureNamed(typed: string): Feature | undefined {
  const plain = (name: string): string => name.replace(/[\s_-]/g, '').toLowerCase();
  return FEATURES.find((feature) => [feature, ...ROWS[feature].extensions].map(plain).includes(plain(typed)));
}

/** @internal */
export function toBits(features: readonly Feature[]): number {
  return features.reduce((bits, feature) => bits | (1 << FEATURES.indexOf(feature)), 0);
}

/** @internal Leaves out any feature that lacks the one it needs. */
export function fromBits(bits: number): Feature[] {
  const has = (feature: Feature): boolean => (bits & toBits([feature])) !== 0;
  return FEATURES.filter((feature) => withNeeds([feature]).every(has));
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
    recipesOf(feature).find(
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
      ...adapter.extensions.filter(
        (name) =>
          name === 'VK_EXT_hdr_metadata' ||
          (name === 'VK_EXT_display_control' &&
            instanceExtensions.includes('VK_EXT_display_surface_counter')),
      ),
    ],
  };
}
