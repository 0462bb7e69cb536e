// Goes through the devices, best first, until one opens and works.
import type { DeviceContext } from '../driver/context';
import { fromBits, toBits, type Feature } from '../driver/features';
import { hasCode, VulkanError } from '../errors';
import { request } from '../native/channel';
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
}

/** Where a device must work: `target` is asked about, and `standIn` gets a swapchain. */
interface Test {
  target?: SurfaceTarget;
  standIn?: SurfaceTarget;
}

/** If no device works, the error says why each did not. */
export async function openBest(
  candidates: readonly Candidate[],
  wish: DeviceWish,
  target: SurfaceTarget | undefined,
): Promise<OpenedDevice> {
  const { select, user } = wish;
  const ranked = candidates.toSorted((a, b) => rankOf(a.info, user) - rankOf(b.info, user));
  const eligible = ranked.filter(({ info }) => !whyExcluded(info, select, user));
  const guess = !target && eligible.length > 1 && !isUsersChoice(eligible[0]!.info, user);
  const standIn = await (target ? standInFor(target) : guess ? likelyTarget() : undefined);
  try {
    let outcome = await openFirst(ranked, wish, { target: target ?? standIn, standIn });
    // A guess only orders the devices. It rules none out.
    if (Array.isArray(outcome) && guess) outcome = await openFirst(ranked, wish, {});
    if (Array.isArray(outcome)) throw noDeviceFits(outcome);
    return outcome;
  } finally {
    await standIn?.release();
  }
}

async function openFirst(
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
      : await tryToOpen(candidate, wish, test).catch((error: unknown) => {
          if (!(error instanceof VulkanError) || hasCode(error, 'ERR_VK_CLOSED')) throw error;
          return new Rejection(info, error, causeOf(error));
        });
    if (outcome instanceof Rejection) {
      rejections.push(outcome);
      continue;
    }
    const failed = rejections.filter(({ kind }) => kind !== 'excluded');
    const wanted = failed.find((each) => isUsersChoice(each.info, wish.user));
    if (wanted && !isUsersChoice(info, wish.user)) {
      process.emitWarning(
        `${wish.user!.variable} asks for ${wanted.info.name}, but ${wanted.reason}. The fallback is ${info.name}.`,
        { code: 'VKPRESENT_FALLBACK' },
      );
    }
    return { ...outcome, rejected: failed.map(({ info: { name }, reason }) => ({ name, reason })) };
  }
  return rejections;
}

async function tryToOpen(
  candidate: Candidate,
  wish: DeviceWish,
  { target, standIn }: Test,
): Promise<Omit<OpenedDevice, 'rejected'> | Rejection> {
  const { info, adapter, instanceId: id, extensions } = candidate;
  if (candidate.failure) throw candidate.failure;
  if (candidate.flaw) return new Rejection(info, 'unfit', candidate.flaw);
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

  const surface = target && (await candidate.probe(target.native));
  if (typeof surface === 'string') return new Rejection(info, 'unfit', surface);
  const lack = lacking((surface ?? candidate).features, 'on this target');
  if (lack) return lack;

  const queueFamilyIndex = surface?.family ?? adapter.graphicsFamilies[0]!;
  const { features: bits, ...handles } = await request(
    'openDevice',
    id,
    info.index,
    queueFamilyIndex,
    toBits(candidate.features),
    extensions,
  );
  const features = fromBits(bits);
  const context: DeviceContext = {
    id,
    name: info.name,
    isSoftware: info.type === 'software',
    apiVersion: candidate.apiVersion,
    extensions,
    required: wish.required,
    quirks: candidate.quirks,
    limits: info.limits,
  };
  let rejection = lacking(features, 'listed, but without its functions');
  try {
    if (!rejection && standIn) await trySwapchain(context, standIn);
  } catch (error) {
    const cause = error instanceof VulkanError ? causeOf(error) : String(error);
    rejection = new Rejection(info, 'unfit', `it cannot make a swapchain on the target (${cause})`);
  }
  if (rejection) await request('closeDevice', id);
  return (
    rejection ?? {
      context,
      info: describeDevice(adapter, info.index, features),
      handles: { ...handles, queueFamilyIndex },
    }
  );
}
