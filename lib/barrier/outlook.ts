// Tells a frame its set before it is drawn, from memory that the JS thread shares with the barrier's worker.
import { FIRST_COURSE, setAfter, timeOf, type Course } from './timeline';

/** A frame's set, and that set's time. */
export interface Place {
  set: number;
  timeUs: number;
}

/** Where a member stands: its presents up to `serial` have their sets, and the one after would get `next`. */
export interface Standing {
  serial: number;
  next: number;
  course: Course;
}

/** What the group needs to know of a member's swapchain. */
export interface Pace {
  /** The most sets for which it has had frames at once. A course can change only beyond those. */
  reach: number;
  /** As its display reports it, or 0. */
  refreshUs: number;
}

const STANDING_LENGTH = 10;
const [REACH, REFRESH, TURN] = [0, 1, 2];

/** The worker writes the standing, and the JS thread the pace. Neither ever waits for the other. */
export class Outlook {
  readonly #words: Int32Array;
  /** Written in turn, so that the one being read is whole. */
  readonly #copies: Float64Array[];

  constructor(readonly memory = new SharedArrayBuffer(16 + 2 * 8 * STANDING_LENGTH)) {
    this.#words = new Int32Array(memory, 0, 4);
    this.#copies = [0, 1].map(
      (at) => new Float64Array(memory, 16 + at * 8 * STANDING_LENGTH, STANDING_LENGTH),
    );
  }

  get standing(): Standing {
    for (;;) {
      const turn = Atomics.load(this.#words, TURN);
      const [serial, next, ...rest] = this.#copies[turn & 1]!;
      if (turn !== Atomics.load(this.#words, TURN)) continue;
      const course = { skip: rest.slice(0, 2), lines: [rest.slice(2, 5), rest.slice(5)] } as Course;
      return { serial: serial!, next: next!, course: course.lines[1][2] ? course : FIRST_COURSE };
    }
  }

  set standing({ serial, next, course: { skip, lines } }: Standing) {
    const turn = Atomics.load(this.#words, TURN) + 1;
    this.#copies[turn & 1]!.set([serial, next, ...skip, ...lines[0], ...lines[1]]);
    Atomics.store(this.#words, TURN, turn);
  }

  get pace(): Pace {
    return { reach: Atomics.load(this.#words, REACH), refreshUs: Atomics.load(this.#words, REFRESH) / 1000 };
  }

  set pace({ reach, refreshUs }: Pace) {
    Atomics.store(this.#words, REACH, reach);
    Atomics.store(this.#words, REFRESH, Math.round(refreshUs * 1000));
  }
}

/** What comes before a frame that is being handed out. */
export interface FramesAhead {
  lastSerial: number;
  /** Presents that have yet to be released. */
  waiting: number;
  /** Frames that the caller has yet to present. */
  held: number;
  refreshUs: number;
}

/** The JS thread's side. */
export class Forecast {
  readonly outlook = new Outlook();
  readonly #given = new WeakSet<Place>();
  #reach = 0;
  #last: Place = { set: -1, timeUs: 0 };

  /** Presents up to `serialBefore` came before the member joined. `inDriver` is for the hardware barrier, which can leave no frame out. */
  constructor(
    private readonly serialBefore: number,
    private readonly inDriver: boolean,
  ) {}

  place({ lastSerial, waiting, held, refreshUs }: FramesAhead): Place {
    const { serial, next, course } = this.outlook.standing;
    const unplaced = lastSerial - Math.max(serial, this.serialBefore);
    // The driver does not wait for a change of course to be heard, so that needs longer notice.
    const reach = Math.max(unplaced, waiting) + held + (this.inDriver ? 4 : 1);
    this.outlook.pace = { reach: (this.#reach = Math.max(this.#reach, reach)), refreshUs };
    const first = Math.max(setAfter(course, next, unplaced), this.inDriver ? 0 : this.#last.set + 1);
    const set = setAfter(course, first, held);
    const place = { set, timeUs: Math.max(timeOf(course, set), this.#last.timeUs) };
    this.#given.add(place);
    return place;
  }

  /** A frame that was drawn for this place is being presented, so no later one may fall behind it. One from another group has none. */
  pin(place: Place): Place | undefined {
    if (!this.#given.has(place)) return undefined;
    if (place.timeUs >= this.#last.timeUs) this.#last = place;
    return place;
  }
}
