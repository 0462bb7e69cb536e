import { Distribution } from './distribution';
import { METRIC_NAMES, UNKNOWN, type AnyMetric, type AnyRun, type FrameRecord, type Run } from './report';

type Figures = Pick<
  Run,
  | 'sources'
  | 'noDisplayTime'
  | 'frameCount'
  | 'fps'
  | 'dropped'
  | 'timedOut'
  | 'missedRefreshes'
  | 'statistics'
  | 'frames'
>;

/** @internal */
export const KEPT_FRAMES = 10_000;

/** @internal Sums up any number of frames, in bounded memory. */
export class Totals {
  count = 0;
  readonly #ring: FrameRecord[] = [];
  // Made when they are needed, since each takes a third of a megabyte.
  readonly #distributions: Partial<Record<AnyMetric, Distribution>> = {};
  readonly #sources: Run['sources'] = {};
  #dropped = 0;
  #timedOut = 0;
  #missed: number | null = null;

  constructor(private readonly keep = KEPT_FRAMES) {}

  add(frame: FrameRecord): void {
    const { source, status, missedRefreshes } = frame;
    for (const metric of METRIC_NAMES) {
      const value = frame[metric];
      if (typeof value === 'number')
        (this.#distributions[metric] ??= new Distribution()).add(
          metric === 'animationError' ? Math.abs(value) : value,
        );
    }
    if (source) this.#sources[source] = (this.#sources[source] ?? 0) + 1;
    if (status !== 'presented') this.#dropped++;
    if (status === 'timeout') this.#timedOut++;
    if (missedRefreshes !== null) this.#missed = (this.#missed ?? 0) + missedRefreshes;
    if (this.keep > 0) this.#ring[this.count % this.keep] = frame;
    this.count++;
  }

  figures({ surface, presentMode }: Pick<AnyRun, 'surface' | 'presentMode'>): Figures {
    const statistics = Object.fromEntries(
      METRIC_NAMES.map((metric) => [metric, this.#distributions[metric]?.statistics() ?? null]),
    ) as Run['statistics'];
    // A driver's wait ends for a replaced frame too, so only a compositor's word or FIFO's order shows drops.
    const told =
      ['wayland', UNKNOWN].includes(surface) &&
      (this.#sources.compositor ?? this.#sources['present-timing']) !== undefined;
    const inOrder = presentMode === 'fifo' || (surface === UNKNOWN && !this.#sources['present-wait']);
    const seesDrops = told || (statistics.untilDisplayed !== null && inOrder);
    const oldest = this.count > this.keep && this.keep > 0 ? this.count % this.keep : 0;
    return {
      sources: { ...this.#sources },
      noDisplayTime: statistics.untilDisplayed ? null : this.#whyNoDisplayTime(surface),
      frameCount: this.count,
      fps: statistics.betweenPresents?.mean ? 1000 / statistics.betweenPresents.mean : null,
      dropped: seesDrops ? this.#dropped : null,
      timedOut: this.#timedOut,
      missedRefreshes: this.#missed,
      statistics,
      frames: [...this.#ring.slice(oldest), ...this.#ring.slice(0, oldest)],
    };
  }

  #whyNoDisplayTime(surface: string): string {
    if (surface === 'headless') return 'a headless surface has no display';
    if (this.#sources.queue)
      return `neither the driver nor the display server reports when frames are shown${surface === 'win32' ? '' : ', as on Xvfb and XWayland'}`;
    return 'no frame reached the display';
  }
}
