import { messageOf, VulkanError } from '../errors';
import * as check from '../support/checks';
import { within } from '../support/patience';
import type { Presentation } from '../presents/presentation';
import type { PresentResult, PresentTimes } from '../presents/results';
import type { Swapchain } from '../device/device-and-swapchain';
import { Distribution } from './distribution';
import { checkTrackOptions, earlier, type FrameFacts, type TrackOptions } from './frame-facts';
import { defaultLabel, METRIC_NAMES, type AnyMetric, type FrameRecord, type Run } from './report';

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
  result?: PresentResult;
  done?: Promise<unknown>;
  settled: boolean;
}

const FINISH_PATIENCE_MS = 1000;

function ms(from: bigint | null | undefined, to: bigint | null): number | null {
  return from === null || from === undefined || to === null ? null : Number(to - from) / 1e6;
}

/** Measures the presents of one swapchain, in bounded memory. */
export class Recorder {
  readonly #swapchain: Swapchain;
  readonly #label: string;
  readonly #keep: number;
  readonly #onFrame: RecorderOptions['onFrame'];
  readonly #pending: Pending[] = [];
  readonly #ring: FrameRecord[] = [];
  readonly #distributions = new Map(METRIC_NAMES.map((metric) => [metric, new Distribution()]));
  readonly #sources: Run['sources'] = {};
  readonly #finished = new AbortController();
  #count = 0;
  #dropped = 0;
  #timedOut = 0;
  #failure: string | undefined;
  #missed: number | null = null;
  #firstPresentNs: bigint | undefined;
  #lastPresentNs: bigint | undefined;
  #lastDisplayNs: bigint | undefined;
  #lastAnimationNs: bigint | undefined;
  /** Input that no frame has brought to the display yet. */
  #unshown: FrameFacts = {};

  constructor(swapchain: Swapchain, options?: RecorderOptions) {
    const given = check.options(options, 'options', ['label', 'keepFrames', 'onFrame']);
    if (given.onFrame !== undefined && typeof given.onFrame !== 'function')
      throw check.typeError('a function', 'onFrame', given.onFrame);
    this.#swapchain = swapchain;
    this.#label = check.string(given.label ?? defaultLabel(swapchain), 'label');
    this.#keep = check.integer(given.keepFrames ?? 10_000, 'keepFrames', 0, 1_000_000);
    this.#onFrame = options?.onFrame;
  }

  /** Call it with each present, in order. Returns its argument. */
  track(presentation: Presentation, options?: TrackOptions): Presentation {
    const facts = checkTrackOptions(options);
    if (this.#finished.signal.aborted)
      throw new VulkanError('ERR_VK_INVALID_STATE', 'This recorder has finished. Make a new one.');
    const pending: Pending = { presentation, facts, settled: false };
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
    const statistics = Object.fromEntries(
      [...this.#distributions].map(([metric, each]) => [metric, each.statistics()]),
    ) as Run['statistics'];
    // A driver's wait ends for a replaced frame too, so only Wayland's feedback or FIFO's order shows drops.
    const toldOfDrops =
      surface === 'wayland' && (this.#sources.compositor ?? this.#sources['present-timing']) !== undefined;
    const seesDrops = toldOfDrops || (statistics.untilDisplayed !== null && presentMode === 'fifo');
    const oldest = this.#count > this.#keep && this.#keep > 0 ? this.#count % this.#keep : 0;
    return {
      label: this.#label,
      surface,
      width,
      height,
      presentMode,
      maxFrameLatency,
      pacing,
      mechanisms,
      sources: { ...this.#sources },
      noDisplayTime: statistics.untilDisplayed ? null : this.#whyNoDisplayTime(),
      frameCount: this.#count,
      fps: statistics.betweenPresents && 1000 / statistics.betweenPresents.mean,
      dropped: seesDrops ? this.#dropped : null,
      timedOut: this.#timedOut,
      failure: this.#failure ?? null,
      missedRefreshes: this.#missed,
      statistics,
      frames: [...this.#ring.slice(oldest), ...this.#ring.slice(0, oldest)],
    };
  }

  #whyNoDisplayTime(): string {
    if (this.#swapchain.surface === 'headless') return 'a headless surface has no display';
    if (this.#sources.queue)
      return 'neither the driver nor the display server reports when frames are shown, as on Xvfb and XWayland';
    return 'no frame reached the display';
  }

  #record({ presentation, result, facts }: Pending): void {
    const { times } = presentation;
    const animationNs = facts.animationNs ?? times.startNs;
    this.#unshown = {
      inputNs: earlier(this.#unshown.inputNs, facts.inputNs),
      clickNs: earlier(this.#unshown.clickNs, facts.clickNs),
    };
    const { status = 'timeout', source = null, timeNs = null } = result ?? {};
    const displayNs = this.#swapchain.surface === 'headless' || source === 'queue' ? null : timeNs;
    const metrics = this.#measure(times, displayNs, animationNs);
    const refreshes =
      times.refreshNs && metrics.betweenDisplayChange !== null
        ? (metrics.betweenDisplayChange * 1e6) / Number(times.refreshNs)
        : null;
    const missedRefreshes = refreshes === null ? null : Math.max(0, Math.round(refreshes) - 1);
    const startMs = ms((this.#firstPresentNs ??= times.presentNs), times.presentNs)!;
    const frame: FrameRecord = {
      frame: this.#count++,
      id: String(presentation.id),
      startMs,
      status,
      source,
      ...metrics,
      missedRefreshes,
    };

    for (const [metric, distribution] of this.#distributions)
      if (metrics[metric] !== null)
        distribution.add(metric === 'animationError' ? Math.abs(metrics[metric]) : metrics[metric]);
    if (source) this.#sources[source] = (this.#sources[source] ?? 0) + 1;
    if (status !== 'presented') this.#dropped++;
    if (status === 'timeout') this.#timedOut++;
    if (missedRefreshes !== null) this.#missed = (this.#missed ?? 0) + missedRefreshes;
    this.#lastPresentNs = times.presentNs;
    this.#lastDisplayNs = displayNs ?? this.#lastDisplayNs;
    if (displayNs !== null) {
      this.#lastAnimationNs = animationNs;
      this.#unshown = {};
    }
    if (this.#keep > 0) this.#ring[frame.frame % this.#keep] = frame;
    this.#onFrame?.(frame);
  }

  #measure(
    times: PresentTimes,
    displayNs: bigint | null,
    animationNs: bigint,
  ): Record<AnyMetric, number | null> {
    const betweenDisplayChange = ms(this.#lastDisplayNs, displayNs);
    return {
      betweenPresents: ms(this.#lastPresentNs, times.presentNs),
      inPresentApi: ms(times.driverNs, times.queuedNs),
      untilQueued: ms(times.presentNs, times.driverNs === null ? null : times.queuedNs),
      untilReleased: ms(times.presentNs, times.releasedNs),
      untilDisplayed: ms(times.presentNs, displayNs),
      betweenDisplayChange,
      inputToDisplay: ms(this.#unshown.inputNs, displayNs),
      clickToDisplay: ms(this.#unshown.clickNs, displayNs),
      startToDisplay: ms(times.startNs, displayNs),
      animationError:
        betweenDisplayChange === null ? null : ms(this.#lastAnimationNs, animationNs)! - betweenDisplayChange,
    };
  }
}
