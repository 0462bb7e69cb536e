// Listing direct displays, and opening the device that has one.
import {
  chooseDisplay,
  publicPart,
  type DirectDisplay,
  type DisplayTarget,
  type FoundDisplay,
} from '../display/choose';
import { outputOf } from '../display/outputs';
import { noDriver, whyNoDisplay } from '../display/refusals';
import { hasCode, requireLinux } from '../errors';
import { withDriverTimeout } from '../support/deadline';
import { system } from '../system';
import { SurfaceTarget } from '../window/surface-target';
import { Cards } from './cards';
import { openBest, type OpenedDevice } from './choose';
import type { DeviceInbox } from './inbox';
import { noneIfNoDriver } from './instance';
import type { DeviceWish } from './options';
import { whyExcluded } from './select';

/**
 * The connected displays that this process could drive with no compositor. The list is empty where there is
 * none, as under a desktop, and `openDevice({ target: { kind: 'display' } })` then says why. It keeps no card.
 */
export async function listDirectDisplays(): Promise<DirectDisplay[]> {
  if (system.notLinux) return [];
  const listing = Cards.briefly((cards) => cards.list()).catch(noneIfNoDriver);
  return (await withDriverTimeout('listing displays', listing)).map(publicPart);
}

/** @internal Something to ask a device about. It takes the display from nobody. */
export function standInOn(display: FoundDisplay, target: DisplayTarget): SurfaceTarget {
  return SurfaceTarget.direct(outputOf(display, target, display.report.planes[0]));
}

/** @internal Only one device can present to a display, so there is none to fall back to. */
export async function openOnDisplay(
  id: number,
  inbox: DeviceInbox,
  wish: DeviceWish,
  target: DisplayTarget,
): Promise<OpenedDevice> {
  requireLinux('A direct display');
  const cards = await Cards.hold(id, inbox, wish.validation).catch((error: unknown) => {
    throw hasCode(error, 'ERR_VK_NO_DEVICE') ? noDriver() : error;
  });
  const release = (): Promise<void> => cards.release(id);
  try {
    const [candidates, displays] = [cards.candidates(wish), await cards.list()];
    if (displays.length === 0) {
      await release();
      throw await Cards.whileClosed(() => whyNoDisplay(cards.hasGpuDriver));
    }
    const display = chooseDisplay(
      displays,
      target,
      ({ adapter }) => !whyExcluded(candidates[adapter]!.info, wish.select, wish.user),
    );
    const opened = await openBest(id, [candidates[display.adapter]!], wish, standInOn(display, target));
    const claimDisplay = cards.claim.bind(cards, id, display.adapter);
    return { ...opened, context: { ...opened.context, claimDisplay }, release };
  } catch (error) {
    await release();
    throw error;
  }
}
