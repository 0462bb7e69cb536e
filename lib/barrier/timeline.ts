// A group's time: a line that gives each set its moment, and that is redrawn to keep pace with real time.

/** From `set` on, times start at `timeUs` and rise by `periodUs`. */
export type Line = [set: number, timeUs: number, periodUs: number];
/** The sets from the first number until the second are left out. */
export type Skip = [from: number, to: number];

/** All that gives a set its time. Members with the same course agree on every set. */
export interface Course {
  /** The newer one may be yet to begin. */
  lines: [older: Line, newer: Line];
  skip: Skip;
}

const FIRST_LINE: Line = [0, 0, 1e6 / 60];
export const FIRST_COURSE: Course = { lines: [FIRST_LINE, FIRST_LINE], skip: [0, 0] };

// A missed refresh is made up for, and the jitter of a release within its refresh is not.
const TOLERANCE = { periods: 0.9, leastUs: 8000 };
// Leaving sets out cannot slow time down, so this far ahead it is redrawn whatever else holds.
const FURTHEST_AHEAD_US = 1e6;
const PACE_SAMPLES = 5;

const lineOf = ({ lines: [older, newer] }: Course, set: number): Line => (set >= newer[0] ? newer : older);

/** In whole microseconds since the group began. */
export function timeOf(course: Course, set: number): number {
  const [first, timeUs, periodUs] = lineOf(course, set);
  return Math.max(Math.round(timeUs + (set - first) * periodUs), 0);
}

/** The set that comes `count` after this one, without those that are left out. */
export function setAfter({ skip: [from, to] }: Course, set: number, count: number): number {
  const start = set >= from && set < to ? to : set;
  return start < from && start + count >= from ? start + count + to - from : start + count;
}

const byStart = (a: Line, b: Line): number => a[0] - b[0] || a[1] - b[1] || a[2] - b[2];

/** One member's copy. It does no I/O, and its time comes from `nowUs`. */
export class Timeline {
  course = FIRST_COURSE;
  /** From this machine's clock to the group's, which starts at the first release. */
  #offsetUs: number | undefined;
  #last: { set: number; atUs: number } | undefined;
  readonly #intervals: number[] = [];

  constructor(private readonly nowUs: () => number) {}

  get clockUs(): number | undefined {
    return this.#offsetUs === undefined ? undefined : Math.round(this.nowUs() + this.#offsetUs);
  }

  /** A reading is old when it arrives, so the highest is the truest. */
  hearClock(clockUs: number): void {
    this.#offsetUs = Math.max(this.#offsetUs ?? -Infinity, clockUs - this.nowUs());
  }

  /** Courses that are merged in any order, or twice, come to the same. */
  merge({ lines, skip }: Course): void {
    const [own, all] = [this.course.skip, [...this.course.lines, ...lines].sort(byStart)];
    const newer = all.at(-1)!;
    const older = all.findLast((line) => line[0] < newer[0]) ?? newer;
    this.course = { lines: [older, newer], skip: (skip[1] - own[1] || skip[0] - own[0]) > 0 ? skip : own };
  }

  /** For a member that finds itself behind. What it has measured is of no use either. */
  replace(course: Course): void {
    this.course = course;
    this.#last = undefined;
  }

  onReleased(set: number): void {
    if (this.#offsetUs === undefined) this.hearClock(timeOf(this.course, set));
    const atUs = this.clockUs!;
    if (this.#last && this.#intervals.push(atUs - this.#last.atUs) > PACE_SAMPLES) this.#intervals.shift();
    this.#last = { set, atUs };
  }

  /**
   * Changes the course from the set `from` on, if the last release was too far from its time. With `apart`, members
   * that cannot hear of it may be drawing by the same line, so sets are left out and the line stays.
   */
  correct(from: number, refreshUs: number, apart: boolean): void {
    const { course } = this;
    if (!this.#last || this.#last.set < Math.max(course.lines[1][0], course.skip[1])) return;
    const { set, atUs } = this.#last;
    const lateUs = atUs - timeOf(course, set);
    const [, , periodNow] = course.lines[1];
    if (apart && lateUs > -FURTHEST_AHEAD_US) {
      if (lateUs > Math.max(TOLERANCE.periods * periodNow, TOLERANCE.leastUs))
        this.course = { ...course, skip: [from, from + Math.round(lateUs / periodNow)] };
      return;
    }
    const periodUs = this.#period(refreshUs) ?? periodNow;
    if (Math.abs(lateUs) <= Math.max(TOLERANCE.periods * periodUs, TOLERANCE.leastUs)) return;
    const rightUs = Math.round(atUs + (from - set) * periodUs);
    // Time never goes back, so a long lead takes several corrections.
    const leastUs = timeOf(course, from - 1) + Math.ceil(periodUs / 4);
    const line: Line = [from, Math.max(rightUs, leastUs), periodUs];
    this.course = { ...course, lines: [course.lines[1], line] };
  }

  /** The usual time between releases, in whole refreshes where the display paces them. */
  #period(refreshUs: number): number | undefined {
    if (this.#intervals.length < 3) return undefined;
    const paceUs = Math.max(this.#intervals.toSorted((a, b) => a - b)[(this.#intervals.length - 1) >> 1]!, 2);
    return refreshUs > 0 && paceUs > refreshUs / 2 ? refreshUs * Math.round(paceUs / refreshUs) : paceUs;
  }
}
