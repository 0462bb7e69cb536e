import { INSTANCE_EXTENSIONS, planFeatures, toBits, withNeeds, type Feature } from '../driver/features';
import { quirksOf, type Quirks } from '../driver/quirks';
import { errorFromNative, hasCode, VulkanError } from '../errors';
import type { Adapter, InstanceReport } from '../native/addon';
import { request } from '../native/channel';
import { apiVersionOf } from '../native/vulkan';
import { assessSurface, type SurfaceAbilities } from '../swapchain/surface';
import { system } from '../system';
import type { SurfaceTarget } from '../window/surface-target';
import { describeDevice, type DeviceInfo } from './info';
import { causeOf } from './rejections';

export interface FeatureOptions {
  allowed: readonly Feature[];
  required?: readonly Feature[];
}

/** A physical device, and what it would be opened with. */
export class Candidate {
  readonly info: DeviceInfo;
  readonly features: Feature[];
  readonly extensions: string[];
  readonly quirks: Quirks;
  readonly apiVersion: number;
  /** What went wrong when it was asked about itself, if anything did. */
  readonly failure: VulkanError | undefined;

  constructor(
    readonly instanceId: number,
    private readonly instance: InstanceReport,
    readonly adapter: Adapter,
    { allowed, required = [] }: FeatureOptions,
  ) {
    this.quirks = quirksOf(adapter, instance.loaderVersion);
    const offered = planFeatures(adapter, instance.extensions, allowed).features;
    const off = offered.filter((each) => each in this.quirks.withheld && !withNeeds(required).includes(each));
    ({ features: this.features, extensions: this.extensions } = planFeatures(
      adapter,
      instance.extensions,
      offered.filter((each) => !off.includes(each)),
    ));
    const withheld = Object.fromEntries(off.map((each) => [each, this.quirks.withheld[each]]));
    this.info = describeDevice(adapter, instance.adapters.indexOf(adapter), offered, withheld);
    this.apiVersion = Math.min(instance.apiVersion, adapter.apiVersion);
    this.failure = adapter.failure ? (errorFromNative(adapter.failure) as VulkanError) : undefined;
  }

  /** Why it cannot present at all, if so. */
  get flaw(): string | undefined {
    const { apiVersion, extensions, graphicsFamilies } = this.adapter;
    if (this.failure) return causeOf(this.failure);
    if (apiVersion < apiVersionOf(1, 1)) return 'its Vulkan version is older than 1.1';
    if (!extensions.includes('VK_KHR_swapchain')) return 'it lacks VK_KHR_swapchain';
    return graphicsFamilies.length === 0 ? 'it has no graphics queue' : undefined;
  }

  /** What it can do on a target, or else why it is of no use there. */
  async probe(target: SurfaceTarget): Promise<SurfaceAbilities | string> {
    const window = target.native;
    if (target.kind === 'headless' && !this.instance.extensions.includes('VK_EXT_headless_surface')) {
      throw new VulkanError(
        'ERR_VK_UNSUPPORTED',
        `No installed Vulkan driver has VK_EXT_headless_surface. ${system.advice.headless}`,
      );
    }
    try {
      return await assessSurface(this.quirks, target, () =>
        request('probeSurface', this.instanceId, this.info.index, toBits(this.features), target.address),
      );
    } catch (error) {
      // Mesa says that every GPU can present on Wayland, and then calls the surface lost if it needs dma-buf.
      if (!hasCode(error, 'ERR_VK_SURFACE_LOST') || (window && !(await request('isWindowAlive', window.id))))
        throw error;
      return `it cannot present to the target (${causeOf(error)})`;
    }
  }
}

export function candidatesOf(id: number, report: InstanceReport, features: FeatureOptions): Candidate[] {
  return Array.from(report.adapters, (adapter) => new Candidate(id, report, adapter, features));
}

/** Runs `use` with a Vulkan instance. A device opened on it keeps it alive afterwards, for others to share. */
export async function withInstance<T>(
  { id, validation, ...features }: { id: number; validation: boolean } & FeatureOptions,
  use: (candidates: Candidate[]) => T | Promise<T>,
): Promise<T> {
  // The loader, its layers and the drivers read their variables when an instance is made.
  const shareKey = validation ? '' : JSON.stringify(process.env);
  const report = await request('openInstance', { id, extensions: INSTANCE_EXTENSIONS, validation, shareKey });
  let keep = false;
  try {
    const candidates = candidatesOf(id, report, features);
    keep = !validation && candidates.some(({ quirks }) => quirks.keepInstance);
    return await use(candidates);
  } finally {
    await request('closeInstance', id, keep);
  }
}

/** For listings, where a loader without drivers is an empty list and no error. */
export function noneIfNoDriver(error: unknown): never[] {
  if (hasCode(error, 'ERR_VK_NO_DEVICE')) return [];
  throw error;
}
