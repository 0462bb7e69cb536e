// A test runner's fake timers. Those of vitest and Jest are Sinon's, whose fakes carry their clock.

export interface FakeClock {
  now: number;
  requestAnimationFrame(callback: (time: number) => void): unknown;
  /** What it has replaced. Empty once it is uninstalled. */
  methods: string[];
}

const TIMERS = [
  'setTimeout',
  'clearTimeout',
  'setInterval',
  'clearInterval',
  'setImmediate',
  'clearImmediate',
  'queueMicrotask',
];

/** The one that `setTimeout` follows now, if any. */
export function fakeClock(): FakeClock | undefined {
  const { clock } = globalThis.setTimeout as { clock?: FakeClock };
  return clock?.methods.length ? clock : undefined;
}

export const isEndedFake = (value: unknown): boolean =>
  typeof value === 'function' && (value as { clock?: FakeClock }).clock?.methods.length === 0;

/** For loading a module that keeps the timers it finds, and would so keep one test's clock for all the rest. */
export async function withRealTimers<T>(load: () => Promise<T>): Promise<T> {
  const clock = fakeClock();
  if (!clock) return await load();
  const names = TIMERS.filter((name) => clock.methods.includes(name));
  const fakes = Object.fromEntries(
    names.map((name): [string, unknown] => [name, Reflect.get(globalThis, name)]),
  );
  for (const name of names) Reflect.set(globalThis, name, Reflect.get(clock, `_${name}`));
  try {
    return await load();
  } finally {
    if (clock.methods.length > 0) Object.assign(globalThis, fakes);
  }
}
