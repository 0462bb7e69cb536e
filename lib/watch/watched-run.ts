import { Meter } from '../bench/record/meter';
import { UNKNOWN, type AnyRun, type FrameRecord } from '../bench/report';
import { Totals } from '../bench/totals';
import type { News, SwapchainNews } from './protocol';

/** The presents to one surface of another program. */
export class WatchedRun {
  label: string;
  readonly totals = new Totals();
  readonly #meter = new Meter();
  #lastSerial = 0;
  #waitWorks = false;

  /** On XWayland a driver's wait ends before the frame is shown. */
  constructor(
    public swapchain: SwapchainNews,
    private readonly onXwayland: boolean,
  ) {
    this.label = `${swapchain.process} [${swapchain.pid}]`;
  }

  take(news: Exclude<News, { kind: 'end' }>): FrameRecord | undefined {
    if (news.kind === 'swapchain') {
      this.swapchain = news;
      return undefined;
    }
    const missing = news.serial - this.#lastSerial - 1;
    if (missing < 0) throw new Error('frames that are out of order');
    if (missing > 0) this.#meter.skip();
    this.#lastSerial = news.serial;

    const { seen } = news;
    this.#waitWorks ||= seen.id !== 0n && seen.source !== null && seen.source !== 'queue';
    const early =
      seen.source === 'present-wait' && this.onXwayland && this.swapchain.settings.surface === 'x11';
    const frame = this.#meter.measure(early ? { ...seen, source: 'queue', displayNs: null } : seen);
    this.totals.add(frame);
    return frame;
  }

  /** `made` is how many presents the program says that it made, if it has said. */
  summary(made = 0): AnyRun {
    const unmeasured = Math.max(made, this.#lastSerial) - this.totals.count;
    const { settings } = this.swapchain;
    const figures = this.totals.figures(settings);
    const fallback = figures.sources.compositor ? 'wayland-feedback' : 'queue';
    const mechanisms = {
      ...settings.mechanisms,
      wait: this.#waitWorks ? settings.mechanisms.wait : fallback,
      fence: figures.statistics.untilReleased ? settings.mechanisms.fence : UNKNOWN,
    };
    return { label: this.label, ...settings, mechanisms, unmeasured, ...figures };
  }
}
