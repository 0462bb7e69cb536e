import type { PresentResult } from '../../presents/results';
import { earlier, type FrameFacts } from './frame-facts';
import type { FrameRecord } from '../report';

/** @internal What was observed of one present. */
export interface Observation extends FrameFacts, Pick<PresentResult, 'id' | 'status' | 'source'> {
  startNs: bigint | null;
  presentNs: bigint;
  driverNs: bigint | null;
  queuedNs: bigint | null;
  releasedNs: bigint | null;
  /** Null unless it is a time on a display. */
  displayNs: bigint | null;
  refreshNs: bigint | null;
}

function ms(from: bigint | null | undefined, to: bigint | null): number | null {
  return from === null || from === undefined || to === null ? null : Number(to - from) / 1e6;
}

/** @internal Outside FIFO a driver's wait also ends for a frame that was replaced, and does not say which. */
export function isDisplayTime(source: PresentResult['source'], presentMode: string): boolean {
  return source !== 'queue' && (source !== 'present-wait' || presentMode.startsWith('fifo'));
}

/** @internal Turns a swapchain's moments into the columns of its frames. */
export class Meter {
  #count = 0;
  #firstPresentNs: bigint | undefined;
  #lastPresentNs: bigint | undefined;
  #lastShown: { displayNs: bigint; animationNs: bigint | null } | undefined;
  /** Input that no frame has brought to the display yet. */
  #unshown: FrameFacts = {};

  measure(seen: Observation): FrameRecord {
    const { startNs, presentNs, driverNs, queuedNs, displayNs, refreshNs } = seen;
    const animationNs = seen.animationNs ?? startNs;
    const [inputNs, clickNs] = [
      earlier(this.#unshown.inputNs, seen.inputNs),
      earlier(this.#unshown.clickNs, seen.clickNs),
    ];
    const gap = ms(this.#lastShown?.displayNs, displayNs);
    const step = ms(this.#lastShown?.animationNs, animationNs);
    const frame: FrameRecord = {
      frame: this.#count++,
      id: String(seen.id),
      startMs: ms((this.#firstPresentNs ??= presentNs), presentNs)!,
      status: seen.status,
      source: seen.source,
      betweenPresents: ms(this.#lastPresentNs, presentNs),
      inPresentApi: ms(driverNs, queuedNs),
      untilQueued: ms(presentNs, driverNs === null ? null : queuedNs),
      untilReleased: ms(presentNs, seen.releasedNs),
      untilDisplayed: ms(presentNs, displayNs),
      betweenDisplayChange: gap,
      missedRefreshes:
        refreshNs && gap !== null ? Math.max(0, Math.round((gap * 1e6) / Number(refreshNs)) - 1) : null,
      startToDisplay: ms(startNs, displayNs),
      animationError: gap === null || step === null ? null : step - gap,
      inputToDisplay: ms(inputNs, displayNs),
      clickToDisplay: ms(clickNs, displayNs),
      cpuBusy: ms(startNs, presentNs),
      gpuBusy: null,
    };
    this.#lastPresentNs = presentNs;
    if (displayNs !== null) this.#lastShown = { displayNs, animationNs };
    this.#unshown = displayNs === null ? { inputNs, clickNs } : {};
    return frame;
  }

  /** Frames are missing here, so no interval reaches back past this. */
  skip(): void {
    this.#lastPresentNs = this.#lastShown = undefined;
  }
}
