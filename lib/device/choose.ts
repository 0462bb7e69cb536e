// Goes through the devices, best first, until one opens and works.
import type { DeviceContext } from '../driver/context';
import { featureNamed, FEATURES, fromBits, toBits, withNeeds, type Feature } from '../driver/features';
import { Sharing } from '../driver/sharing';
import { hasCode, VulkanError } from '../errors';
import { request } from '../native/channel';
import { warn } from '../support/text';
import { WAIT_FEATURES } from '../swapchain/mechanisms';
import type { SurfaceTarget } from '../window/surface-target';
import { describeDevice, type DeviceHandles, type DeviceInfo } from './info';
import type { Candidate } from './instance';
import type { DeviceWish } from './options';
import { causeOf, noDeviceFits, Rejection, type RejectedDevice } from './rejections';
import { isUsersChoice, rankOf, whyExcluded } from './select';
import { likelyTarget, standInFor, trySwapchain } from './trial';

export interface OpenedDevice {
  context: DeviceContext;
  info: DeviceInfo;
  handles: DeviceHandles;
  rejected: readonly RejectedDevice[];
  /** To call once the device is closed. */
  release?: () => Promise<void>;
}

/** Where a device must work: `target` is asked about, and `standIn` gets a swapchain. */
interface Test {
  target?: SurfaceTarget;
  standIn?: SurfaceTarget;
}

type Attempt = Omit<OpenedDevice, 'rejected'> | Rejection;

/** If no device works, the error says why each did not. */
export async function openBest(
  id: number,
  candidates: readonly Candidate[],
  wish: DeviceWish,
  target: SurfaceTarget | undefined,
): Promise<OpenedDevice> {
  const { select, user } = wish;
  const ranked = candidates.toSorted((a, b) => rankOf(a.info, user) - rankOf(b.info, user));
  const eligible = ranked.filter(({ info }) => !whyExcluded(info, select, user));
  const settled = eligible.length < 2 || isUsersChoice(eligible[0]!.info, user);
  // A GPU that will be taken in any case may still have to do without features.
  const guess = !target && (!settled || (eligible[0] !== undefined && eligible[0].info.type !== 'software'));
  const standIn = await (target ? standInFor(target) : guess ? likelyTarget() : undefined);
  try {
    const tried = guess && settled ? eligible.slice(0, 1) : ranked;
    let outcome = await openFirst(id, tried, wish, { target: target ?? standIn, standIn });
    // A guess only orders the devices. It rules none out.
    if (Array.isArray(outcome) && guess) outcome = await openFirst(id, ranked, wish, {});
    if (Array.isArray(outcome)) throw noDeviceFits(outcome);
    return outcome;
  } finally {
    await standIn?.release();
  }
}

async function openFirst(
  id: number,
  ranked: Candidate[],
  wish: DeviceWish,
  test: Test,
): Promise<OpenedDevice | Rejection[]> {
  const rejections: Rejection[] = [];
  for (const candidate of ranked) {
    const { info } = candidate;
    const excluded = whyExcluded(info, wish.select, wish.user);
    const outcome = excluded
      ? new Rejection(info, 'excluded', excluded)
      : await tryToOpen(id, candidate, wish, test).catch((error: unknown) => {
          if (!(error instanceof VulkanError) || error.code === 'ERR_VK_CLOSED') throw error;
          if (error.result === 'VK_ERROR_FEATURE_NOT_PRESENT' && wish.vulkan.features !== 0n)
            return new Rejection(info, 'unsupported', 'it lacks a feature of vulkan.features');
          return new Rejection(info, error, causeOf(error));
        });
    if (outcome instanceof Rejection) {
      rejections.push(outcome);
      continue;
    }
    const failed = rejections.filter(({ kind }) => kind !== 'excluded');
    const wanted = failed.find((each) => isUsersChoice(each.info, wish.user));
    if (wanted && !isUsersChoice(info, wish.user)) {
      warn(
        'FALLBACK',
        `${wish.user!.variable} asks for ${wanted.info.name}, but ${wanted.reason}. The fallback is ${info.name}.`,
      );
    }
    return { ...outcome, rejected: failed.map(({ info: { name }, reason }) => ({ name, reason })) };
  }
  return rejections;
}

async function tryToOpen(
  id: number,
  candidate: Candidate,
  wish: DeviceWish,
  { target, standIn }: Test,
): Promise<Attempt> {
  const { info, adapter } = candidate;
  if (candidate.failure) throw candidate.failure;
  if (candidate.flaw) return new Rejection(info, 'unfit', candidate.flaw);
  const missing = wish.vulkan.extensions.filter((name) => !adapter.extensions.includes(name));
  if (missing.length > 0) return new Rejection(info, 'unsupported', `it lacks ${missing.join(', ')}`);
  const lacking = (features: readonly Feature[], remark: string): Rejection | undefined => {
    const explained = wish.required
      .filter((feature) => !features.includes(feature))
      .map((feature) => {
        if (!wish.allowed.includes(feature)) return `${feature} (disabled)`;
        return candidate.features.includes(feature) ? `${feature} (${remark})` : feature;
      });
    return explained.length > 0
      ? new Rejection(info, 'lacking', `it lacks ${explained.join(', ')}`)
      : undefined;
  };

  const surface = target && (await candidate.probe(target));
  if (typeof surface === 'string') return new Rejection(info, 'unfit', surface);
  const lack = lacking((surface ?? candidate).features, 'on this target');
  if (lack) return lack;

  const family = surface?.family ?? adapter.graphicsFamilies[0]!;
  let refusal: Rejection | undefined;
  for (const features of fewerAndFewer(candidate.features, wish.required)) {
    const opened = await openWith(id, candidate, wish, family, features);
    const lacks = lacking(
      features.filter((each) => opened.info.features[each]),
      'listed, but without its functions',
    );
    let hopeless = false;
    try {
      if (!lacks && standIn) await trySwapchain(opened.context, standIn);
      if (!lacks) return opened;
    } catch (error) {
      // The stand-in changed meanwhile, which is no refusal.
      if (error instanceof VulkanError && error.result === 'VK_ERROR_OUT_OF_DATE_KHR') return opened;
      const cause = error instanceof VulkanError ? causeOf(error) : String(error);
      const kind = hasCode(error, 'ERR_VK_OUT_OF_MEMORY') ? error : 'unfit';
      refusal ??= new Rejection(info, kind, `it cannot make a swapchain on the target (${cause})`);
      // No feature is to blame for that.
      hopeless = hasCode(error, 'ERR_VK_OUT_OF_MEMORY', 'ERR_VK_DEVICE_LOST', 'ERR_VK_SURFACE_LOST');
    }
    await request('closeDevice', id);
    if (lacks) return lacks;
    if (hopeless) break;
  }
  return refusal!;
}

/** A driver may list a feature, and then refuse every swapchain of a device that has it on. */
function fewerAndFewer(features: readonly Feature[], required: readonly Feature[]): Feature[][] {
  const needed = withNeeds(required);
  const without = (dropped: readonly Feature[]): number =>
    toBits(features.filter((feature) => needed.includes(feature) || !dropped.includes(feature)));
  return [...new Set([[], WAIT_FEATURES, FEATURES].map(without))].map(fromBits);
}

async function openWith(
  id: number,
  candidate: Candidate,
  wish: DeviceWish,
  queueFamilyIndex: number,
  features: Feature[],
): Promise<Omit<OpenedDevice, 'rejected'>> {
  const { info, adapter, instanceId } = candidate;
  const refused = candidate.features.filter((feature) => !features.includes(feature));
  const sharing = new Sharing(adapter);
  const own = candidate.extensions.filter((name) => !refused.some((each) => each === featureNamed(name)));
  const extensions = [...new Set([...own, ...sharing.extensions, ...wish.vulkan.extensions])];
  const { features: bits, ...handles } = await request('openDevice', {
    id,
    instance: instanceId,
    adapter: info.index,
    queueFamily: queueFamilyIndex,
    features: toBits(features),
    extensions,
    callersFeatures: wish.vulkan.features,
  });
  const context: DeviceContext = {
    id,
    name: info.name,
    isSoftware: info.type === 'software',
    textureFormats: adapter.textureFormats,
    apiVersion: candidate.apiVersion,
    extensions,
    refused,
    required: wish.required,
    quirks: candidate.quirks,
    sharing,
    limits: info.limits,
  };
  return {
    context,
    info: describeDevice(adapter, info.index, fromBits(bits), info.withheld),
    handles: { ...handles, queueFamilyIndex },
  };
}
