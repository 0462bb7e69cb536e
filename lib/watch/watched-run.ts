import { isDisplayTime, Meter } from '../bench/record/meter';
import { UNKNOWN, type Run, type FrameRecord } from '../bench/report';
import { afterSkip, type Selection } from '../bench/selection';
import { Totals } from '../bench/totals';
import { printable } from '../support/text';
import type { News, SwapchainNews } from './protocol';

/** The presents to one surface of another program. */
export class WatchedRun {
  label: string;
  readonly totals = new Totals();
  readonly #meter = new Meter();
  /** How many presents the program has told of, and when it made the last. */
  presents = 0;
  #lastPresentNs = 0n;
  #stalledMs: number | undefined;
  #measured = 0;
  #lastSerial = 0;
  #waitWorks = false;

  /** On XWayland a driver's wait ends before the frame is shown. */
  constructor(
    public swapchain: SwapchainNews,
    private readonly onXwayland: boolean,
    private readonly selection: Selection,
  ) {
    this.label = `${printable(swapchain.process)} [${swapchain.pid}]`;
  }

  take(news: Exclude<News, { kind: 'end' }>): FrameRecord | undefined {
    if (news.kind === 'swapchain') {
      this.swapchain = news;
      return undefined;
    }
    if (news.kind === 'present') {
      [this.presents, this.#lastPresentNs] = [news.serial, news.calledNs];
      return undefined;
    }
    const missing = news.serial - this.#lastSerial - 1;
    if (missing < 0) throw new Error('frames that are out of order');
    if (missing > 0) this.#meter.skip();
    this.#lastSerial = news.serial;

    const { seen } = news;
    this.#waitWorks ||= seen.id !== 0n && seen.source !== null && seen.source !== 'queue';
    const source = seen.source === 'present-wait' && this.onXwayland ? 'queue' : seen.source;
    const displayNs = isDisplayTime(source, news.presentMode) ? seen.displayNs : null;
    const frame = afterSkip(this.#meter.measure({ ...seen, source, displayNs }), this.selection);
    this.#measured++;
    if (frame) this.totals.add(frame);
    return frame;
  }

  /** It was ended at this time, with its surface still there. */
  endedAt(timeNs: bigint): void {
    this.#stalledMs = this.totals.endAfter(Number(timeNs - this.#lastPresentNs) / 1e6);
  }

  /** `made` is how many presents the program says that it made, if it has said. */
  summary(made = 0): Run {
    const unmeasured = Math.max(made, this.presents, this.#lastSerial) - this.#measured;
    const { settings } = this.swapchain;
    const figures = this.totals.figures(settings);
    const fallback = figures.sources.compositor ? 'wayland-feedback' : 'queue';
    const mechanisms = {
      ...settings.mechanisms,
      wait: this.#waitWorks ? settings.mechanisms.wait : fallback,
      fence: figures.statistics.untilReleased ? settings.mechanisms.fence : UNKNOWN,
    };
    return { label: this.label, ...settings, mechanisms, unmeasured, stalledMs: this.#stalledMs, ...figures };
  }
}
