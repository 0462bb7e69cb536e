// The pacer against a simulated display. Times are in nanoseconds.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Pacer } from '../../dist/pacing/pacer.js';
import { RateLimit } from '../../dist/pacing/rate-limit.js';

const MS = 1e6;
const SETTINGS = {
  seed: Number(process.env.VKPRESENT_RANDOM_SEED ?? 60),
  numRuns: Number(process.env.VKPRESENT_RANDOM_RUNS ?? 60),
};

/** When each kind of display shows a frame, given when it is ready and when the one before was shown. */
const DISPLAYS = {
  fixed: ({ period }, earliest, last) => last + Math.max(1, Math.ceil((earliest - last) / period)) * period,
  variable: ({ period }, earliest, last) => Math.max(earliest, last + period),
  // It starts a cycle when a frame comes, as Weston 10 does.
  restarting: ({ period }, earliest, last) => Math.max(earliest, last) + period,
};

/** An app with two frames in flight at most. */
class Simulation {
  #pacer = new Pacer();
  #now = 0;
  #lastShownAt = 0;
  #inFlight = [];

  constructor(seed, paced = true) {
    this.random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
    this.paced = paced;
  }

  #hearOfNext() {
    const frame = this.#inFlight.shift();
    this.#now = Math.max(this.#now, frame.heardAt);
    this.#pacer.observe(frame);
  }

  #awaitStart() {
    for (let delayed = false; ;) {
      while (this.#inFlight[0]?.heardAt <= this.#now) this.#hearOfNext();
      const ahead = this.#inFlight.length;
      const wanted = this.paced ? this.#pacer.startTime(this.#now, ahead) : ahead > 0 ? Infinity : 0;
      const dueAt = ahead < 2 ? wanted : Infinity;
      if (dueAt <= this.#now + 1) return delayed;
      delayed = !(this.#inFlight[0]?.heardAt < dueAt);
      if (delayed) this.#now = dueAt;
      else this.#hearOfNext();
    }
  }

  /** `hiddenFor` holds the first frame that long. Returns the figures in refresh periods. */
  run(count, scene, hiddenFor = 0) {
    const { kind = 'fixed', period, deadline, jitter, work, spread, reported = true } = scene;
    const frames = [];
    for (; frames.length < count; hiddenFor = 0) {
      const delayed = this.#awaitStart();
      const startAt = this.#now;
      const expectedAt = this.#pacer.expectedTime(startAt, this.#inFlight.length);
      const readyAt = (this.#now += work * (1 - spread * this.random()));
      const earliest = readyAt + deadline + jitter * this.random() + hiddenFor;
      const trueAt = (this.#lastShownAt = DISPLAYS[kind](scene, earliest, this.#lastShownAt));
      // With no report of the period, the time is that of a wait's return, and so a little late.
      const shownAt = trueAt + (reported ? 0 : 0.05 * MS * this.random());
      const refresh = reported ? period : 0;
      const frame = {
        startAt,
        readyAt,
        sentAt: readyAt,
        shownAt,
        expectedAt,
        delayed,
        refresh,
        heardAt: shownAt + 0.1 * MS,
      };
      this.#inFlight.push(frame);
      frames.push(frame);
    }
    const latencies = frames.map(({ startAt, shownAt }) => shownAt - startAt).sort((a, b) => a - b);
    return {
      latency: latencies[count >> 1],
      rate: ((count - 1) * period) / (frames.at(-1).shownAt - frames[0].shownAt),
      foreseen:
        frames.filter(({ shownAt, expectedAt }) => Math.abs(shownAt - expectedAt) < period / 4).length /
        count,
    };
  }
}

const share = (least, most) =>
  fc.integer({ min: Math.round(least * 100), max: Math.round(most * 100) }).map((percent) => percent / 100);
const seeds = fc.integer({ min: 1, max: 2 ** 30 });
const scenes = fc
  .record({
    hz: fc.integer({ min: 30, max: 240 }),
    deadline: share(0, 0.45),
    jitter: share(0, 0.3),
    work: share(0.02, 0.8),
    spread: share(0, 0.5),
  })
  .map(({ hz, deadline, jitter, work, spread }) => {
    const period = 1e9 / hz;
    return { period, deadline: deadline * period, jitter: jitter * MS, work: work * period, spread };
  });

/** Within a millisecond and an eighth of a refresh of the best that could be, at nearly every refresh. */
function expectWellPaced({ latency, rate, foreseen }, { period, deadline, jitter, work }) {
  expect(latency).toBeLessThan(work + deadline + jitter + MS + period / 8);
  expect(rate).toBeGreaterThan(0.99);
  expect(foreseen).toBeGreaterThan(0.98);
}

test('on a fixed display it comes close to the deadline, and seldom misses', () => {
  const property = fc.property(seeds, scenes, (seed, scene) => {
    const simulation = new Simulation(seed);
    expect(simulation.run(400, scene).rate).toBeGreaterThan(0.93);
    expectWellPaced(simulation.run(2000, scene), scene);
  });
  fc.assert(property, SETTINGS);
});

test('it measures a period that nobody reports', () => {
  const property = fc.property(seeds, scenes, (seed, given) => {
    const scene = { ...given, work: Math.min(given.work, given.period / 8), reported: false };
    const simulation = new Simulation(seed);
    simulation.run(400, scene);
    expectWellPaced(simulation.run(2000, scene), scene);
  });
  fc.assert(property, SETTINGS);
});

test.each([
  ['the work', (scene, other) => ({ ...scene, work: (other.work / other.period) * scene.period }), 400],
  ['the monitor', (_, other) => other, 400],
  // Only a probe finds a deadline that has come closer.
  [
    'the deadline',
    (scene, other) => ({ ...scene, deadline: (other.deadline / other.period) * scene.period }),
    2200,
  ],
])('after a change of %s it misses a few frames, and settles again', (_, change, settling) => {
  const property = fc.property(seeds, scenes, scenes, (seed, before, other) => {
    const [simulation, after] = [new Simulation(seed), change(before, other)];
    simulation.run(700, before);
    expect((1 - simulation.run(settling, after).rate) * settling).toBeLessThan(25);
    expectWellPaced(simulation.run(1000, after), after);
  });
  fc.assert(property, SETTINGS);
});

test('a window that was hidden is paced as before, at once', () => {
  const property = fc.property(seeds, scenes, (seed, scene) => {
    const simulation = new Simulation(seed);
    simulation.run(700, scene);
    simulation.run(4, scene, 5000 * MS);
    expectWellPaced(simulation.run(300, scene), scene);
  });
  fc.assert(property, SETTINGS);
});

test.each(['variable', 'restarting'])('on a %s display it is no worse than one frame at a time', (kind) => {
  const property = fc.property(seeds, scenes, fc.boolean(), (seed, given, reported) => {
    const scene = { ...given, kind, reported, deadline: kind === 'variable' ? given.deadline : 0 };
    const [paced, plain] = [true, false].map((on) => new Simulation(seed, on).run(2000, scene));
    // Where one frame at a time cannot reach the display's rate, frames may overlap to get there.
    const overlap = paced.rate > plain.rate * 1.01 ? scene.period / 4 : 0;
    expect(paced.latency).toBeLessThan(plain.latency * 1.05 + MS + overlap);
    expect(paced.rate).toBeGreaterThan(plain.rate * 0.97);
  });
  fc.assert(property, SETTINGS);
});

test('an app that is slower than the display is never made to wait', () => {
  const property = fc.property(seeds, scenes, share(1.1, 3), (seed, given, periods) => {
    const scene = { ...given, work: given.period * periods, spread: 0, deadline: 0, jitter: 0 };
    expect(new Simulation(seed).run(500, scene).rate).toBeGreaterThan(0.98 / periods);
  });
  fc.assert(property, SETTINGS);
});

test('a rate limit is kept however late each frame wakes, and a pause earns no burst', () => {
  const limit = Object.assign(new RateLimit(), { interval: 10 });
  const startAfter = (askedAt, lateness) => {
    const now = Math.max(askedAt, limit.dueAt) + lateness;
    limit.start(askedAt, now);
    return now;
  };
  expect([
    startAfter(0, 0),
    startAfter(1, 3),
    startAfter(14, 1),
    startAfter(100, 0),
    startAfter(101, 0),
  ]).toEqual([0, 13, 21, 100, 110]);
});
