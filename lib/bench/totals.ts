import { Distribution } from './distribution';
import { METRIC_NAMES, UNKNOWN, type Metric, type Run, type FrameRecord } from './report';
import { Smoothness } from './smoothness';

type Figures = Pick<
  Run,
  | 'sources'
  | 'noDisplayTime'
  | 'frameCount'
  | 'fps'
  | 'low1'
  | 'low01'
  | 'stutters'
  | 'dropped'
  | 'timedOut'
  | 'missedRefreshes'
  | 'statistics'
  | 'frames'
>;

/** @internal */
export const KEPT_FRAMES = 10_000;
/** @internal How many frames the runs of one CSV, or of several files, keep between them. */
export const KEPT_IN_ALL = 400_000;

/** @internal Sums up any number of frames, in bounded memory. */
export class Totals {
  count = 0;
  readonly #frames: FrameRecord[] = [];
  // Made when they are needed, since each takes a third of a megabyte.
  readonly #distributions: Partial<Record<Metric, Distribution>> = {};
  readonly #sources: Run['sources'] = {};
  readonly #smoothness = new Smoothness();
  #dropped = 0;
  #timedOut = 0;
  #missed: number | null = null;

  constructor(private keep = KEPT_FRAMES) {}

  /** Lets go of older frames. */
  keepAtMost(keep: number): void {
    this.keep = Math.min(this.keep, keep);
    this.#frames.splice(0, this.#frames.length - this.keep);
  }

  add(frame: FrameRecord): void {
    const { source, status, missedRefreshes } = frame;
    for (const metric of METRIC_NAMES) {
      const value = frame[metric];
      if (typeof value === 'number')
        (this.#distributions[metric] ??= new Distribution()).add(
          metric === 'animationError' ? Math.abs(value) : value,
        );
    }
    if (frame.betweenPresents !== null) this.#smoothness.add(frame.betweenPresents);
    if (source) this.#sources[source] = (this.#sources[source] ?? 0) + 1;
    if (status !== 'presented') this.#dropped++;
    if (status === 'timeout') this.#timedOut++;
    if (missedRefreshes !== null) this.#missed = (this.#missed ?? 0) + missedRefreshes;
    // In batches, since each has to move all the rest.
    if (this.#frames.push(frame) > this.keep * 1.1) this.keepAtMost(this.keep);
    this.count++;
  }

  /** The run ended this long after its last present. If that is a stall it counts as an interval, and is returned. */
  endAfter(ms: number): number | undefined {
    if (!this.#smoothness.isStall(ms)) return undefined;
    (this.#distributions.betweenPresents ??= new Distribution()).add(ms);
    this.#smoothness.add(ms);
    return ms;
  }

  figures({ surface, presentMode }: Pick<Run, 'surface' | 'presentMode'>): Figures {
    const statistics = Object.fromEntries(
      METRIC_NAMES.map((metric) => [metric, this.#distributions[metric]?.statistics() ?? null]),
    ) as Run['statistics'];
    // A driver's wait ends for a replaced frame too, so only a compositor's word or FIFO's order shows drops.
    const told =
      ['wayland', UNKNOWN].includes(surface) &&
      (this.#sources.compositor ?? this.#sources['present-timing']) !== undefined;
    const inOrder = presentMode === 'fifo' || (surface === UNKNOWN && !this.#sources['present-wait']);
    const seesDrops = told || (statistics.untilDisplayed !== null && inOrder);
    this.keepAtMost(this.keep);
    return {
      sources: { ...this.#sources },
      noDisplayTime: statistics.untilDisplayed ? null : this.#whyNoDisplayTime(surface),
      frameCount: this.count,
      fps: statistics.betweenPresents?.mean ? 1000 / statistics.betweenPresents.mean : null,
      ...this.#smoothness.figures(this.#distributions.betweenPresents),
      dropped: seesDrops ? this.#dropped : null,
      timedOut: this.#timedOut,
      missedRefreshes: this.#missed,
      statistics,
      frames: [...this.#frames],
    };
  }

  #whyNoDisplayTime(surface: string): string {
    if (surface === 'headless') return 'a headless surface has no display';
    if (this.#sources.queue)
      return `neither the driver nor the display server reports when frames are shown${surface === 'win32' ? '' : ', as on Xvfb and XWayland'}`;
    if (this.#sources['present-wait'])
      return "outside FIFO, the driver's wait does not say whether a frame was shown or replaced";
    return surface === UNKNOWN && this.#dropped === 0 ? 'the file has none' : 'no frame reached the display';
  }
}
