import { messageOf, VulkanError } from '../../errors';
import * as check from '../../support/checks';
import { within } from '../../support/deadline';
import type { Presentation } from '../../presents/presentation';
import type { PresentResult } from '../../presents/results';
import type { Swapchain } from '../../device/device-and-swapchain';
import { withoutPasswords } from '../../support/text';
import { checkTrackOptions, type FrameFacts, type TrackOptions } from './frame-facts';
import { isDisplayTime, Meter } from './meter';
import { defaultLabel, type FrameRecord, type Run } from '../report';
import { KEPT_FRAMES, Totals } from '../totals';

/** How a {@link Recorder} names its run, and what it keeps. */
export interface RecorderOptions {
  /** Default: the present mode and the latency cap. */
  label?: string;
  /** How many of the last frames to keep one by one. Statistics cover all. Default: 10,000. */
  keepFrames?: number;
  /** Gets every frame, in order, once its outcome is known. */
  onFrame?: (frame: FrameRecord) => void;
}

interface Pending {
  presentation: Presentation;
  facts: FrameFacts;
  presentMode: string;
  result?: PresentResult;
  done?: Promise<unknown>;
  settled: boolean;
}

const FINISH_PATIENCE_MS = 1000;

/** Measures the presents of one swapchain, in bounded memory. */
export class Recorder {
  readonly #swapchain: Swapchain;
  readonly #label: string;
  readonly #onFrame: RecorderOptions['onFrame'];
  readonly #pending: Pending[] = [];
  readonly #meter = new Meter();
  readonly #totals: Totals;
  readonly #finished = new AbortController();
  #failure: string | undefined;

  /** It records the presents of this swapchain that are given to `track`. */
  constructor(swapchain: Swapchain, options?: RecorderOptions) {
    const given = check.options(options, 'options', ['label', 'keepFrames', 'onFrame']);
    if (given.onFrame !== undefined && typeof given.onFrame !== 'function')
      throw check.typeError('a function', 'onFrame', given.onFrame);
    this.#swapchain = swapchain;
    this.#label = withoutPasswords(check.string(given.label ?? defaultLabel(swapchain), 'label'));
    this.#totals = new Totals(check.integer(given.keepFrames ?? KEPT_FRAMES, 'keepFrames', 0, 1_000_000));
    this.#onFrame = options?.onFrame;
  }

  /** Call it with each present, in order. Returns its argument. */
  track(presentation: Presentation, options?: TrackOptions): Presentation {
    const facts = checkTrackOptions(options);
    if (this.#finished.signal.aborted)
      throw new VulkanError('ERR_VK_INVALID_STATE', 'This recorder has finished. Make a new one.');
    const pending: Pending = {
      presentation,
      facts,
      presentMode: this.#swapchain.presentMode,
      settled: false,
    };
    const wait = { signal: this.#finished.signal };
    const presented = presentation.presented(wait).then(
      (result) => (pending.result = result),
      (error: unknown) => {
        if (error === wait.signal.reason) return;
        // A failed present ends its VkSwapchainKHR, which is what this status says.
        pending.result = { id: presentation.id, status: 'out-of-date', timeNs: null, source: null };
        this.#failure ??= messageOf(error);
      },
    );
    pending.done = Promise.allSettled([presented, presentation.released(wait)]).then(() => {
      pending.settled = true;
      while (this.#pending[0]?.settled) this.#record(this.#pending.shift()!);
    });
    this.#pending.push(pending);
    return presentation;
  }

  /** Waits up to a second for the frames that are on their way, and returns the results. */
  async finish(): Promise<Run> {
    const all = Promise.all(this.#pending.map(({ done }) => done!));
    await within(all, FINISH_PATIENCE_MS, () => undefined);
    this.#finished.abort();
    await all;

    const { surface, width, height, presentMode, maxFrameLatency, pacing, mechanisms } = this.#swapchain;
    const settings = { surface, width, height, presentMode, maxFrameLatency, pacing, mechanisms };
    return {
      label: this.#label,
      ...settings,
      failure: this.#failure ?? null,
      ...this.#totals.figures(settings),
    };
  }

  #record({ presentation: { id, times }, result, facts, presentMode }: Pending): void {
    const { status = 'timeout', source = null, timeNs = null } = result ?? {};
    const displayNs =
      this.#swapchain.surface === 'headless' || !isDisplayTime(source, presentMode) ? null : timeNs;
    const frame = this.#meter.measure({ ...times, ...facts, id, status, source, displayNs });
    this.#totals.add(frame);
    this.#onFrame?.(frame);
  }
}
