import { hasCode } from '../errors';
import type { Adapter, InstanceReport, SurfaceReport } from '../native/addon';
import { request } from '../native/channel';
import { VK_API_VERSION_1_1 } from '../native/vulkan';
import { INSTANCE_EXTENSIONS, planFeatures, toBits, type Feature } from './features';
import { describeDevice, type DeviceInfo } from './info';

/** A physical device, and what it would be opened with. */
export interface Candidate {
  adapter: Adapter;
  info: DeviceInfo;
  features: Feature[];
  extensions: string[];
  /** Why it cannot present at all, if so. */
  flaw: string | undefined;
  /** What the device can do on a window, or headless for window 0. */
  probe(window: number): Promise<SurfaceReport>;
}

function flawOf(adapter: Adapter): string | undefined {
  if (adapter.apiVersion < VK_API_VERSION_1_1) return 'its Vulkan version is older than 1.1';
  if (!adapter.extensions.includes('VK_KHR_swapchain')) return 'it lacks VK_KHR_swapchain';
  return adapter.graphicsFamilies.length === 0 ? 'it has no graphics queue' : undefined;
}

/** Runs `use` with a new Vulkan instance. A device opened on it keeps it alive afterwards. */
export async function withInstance<T>(
  { id, validation, allowed }: { id: number; validation: boolean; allowed: readonly Feature[] },
  use: (candidates: Candidate[], report: InstanceReport) => T | Promise<T>,
): Promise<T> {
  const report = await request('openInstance', id, INSTANCE_EXTENSIONS, validation);
  try {
    const candidates = report.adapters.map((adapter, index): Candidate => {
      const plan = planFeatures(adapter, report.extensions, allowed);
      const probe = (window: number): Promise<SurfaceReport> =>
        request('probeSurface', id, index, toBits(plan.features), window);
      return {
        ...plan,
        adapter,
        info: describeDevice(adapter, index, plan.features),
        flaw: flawOf(adapter),
        probe,
      };
    });
    return await use(candidates, report);
  } finally {
    await request('closeInstance', id);
  }
}

/** For listings, where a loader without drivers is an empty list and no error. */
export function noneIfNoDriver(error: unknown): never[] {
  if (hasCode(error, 'ERR_VK_NO_DEVICE')) return [];
  throw error;
}
