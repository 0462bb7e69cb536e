import { VulkanError } from '../errors';
import type { Site } from '../window/site';
import { fromBits } from './features';
import type { DeviceInfo, DeviceType } from './info';
import type { Candidate } from './instance';
import type { DeviceWish } from './options';

const BEST_FIRST: readonly DeviceType[] = ['discrete', 'integrated', 'virtual', 'other', 'software'];

function whyNotSelected({ index, name, type }: DeviceInfo, select: DeviceWish['select']): string | undefined {
  if (typeof select === 'number') return index === select ? undefined : `it is not device ${select}`;
  if (typeof select === 'object') {
    return name.toLowerCase().includes(select.name.toLowerCase())
      ? undefined
      : `its name does not contain '${select.name}'`;
  }
  if (select === 'hardware' && type === 'software') return 'it is a software device';
  return select === 'software' && type !== 'software' ? 'it is not a software device' : undefined;
}

/** The best device that fits, and its queue family. If none does, the error says why each did not. */
export async function selectDevice(
  candidates: readonly Candidate[],
  wish: DeviceWish,
  site: Site | undefined,
): Promise<{ candidate: Candidate; family: number }> {
  const rank = ({ info }: Candidate): number => BEST_FIRST.indexOf(info.type);
  const rejections: string[] = [];
  let lackedFeatures = false;

  for (const candidate of candidates.toSorted((a, b) => rank(a) - rank(b))) {
    const { info } = candidate;
    let reason = whyNotSelected(info, wish.select) ?? candidate.flaw;
    if (!reason) {
      const surface = site && (await candidate.probe(site.windowId));
      const [family] = surface?.families ?? candidate.adapter.graphicsFamilies;
      const features = surface ? fromBits(surface.features) : candidate.features;
      const missing = wish.required.filter((feature) => !features.includes(feature));
      if (family !== undefined && missing.length === 0) return { candidate, family };

      const explained = missing.map((feature) => {
        if (!wish.allowed.includes(feature)) return `${feature} (disabled)`;
        return candidate.features.includes(feature) ? `${feature} (on this target)` : feature;
      });
      reason = family === undefined ? 'it cannot present to the target' : `it lacks ${explained.join(', ')}`;
      lackedFeatures ||= family !== undefined;
    }
    rejections.push(`\n  ${info.index}: ${info.name}: ${reason}`);
  }

  const advice = lackedFeatures
    ? 'Take features out of `require` to get their fallbacks.'
    : 'On Debian, mesa-vulkan-drivers has drivers for most GPUs, and lavapipe for none.';
  throw new VulkanError(
    lackedFeatures ? 'ERR_VK_UNSUPPORTED' : 'ERR_VK_NO_DEVICE',
    `No Vulkan device fits.${rejections.join('')}\n${advice}`,
  );
}
