// The library takes all its timers from lib/support/timers.ts, which keeps a test runner's fake ones out.
// This puts a fake clock in there, for tests of the rules that are about time.
import { createRequire } from 'node:module';
import { performance } from 'node:perf_hooks';
import { createClock } from '@sinonjs/fake-timers';

/** One of lib's modules, as the library itself has it. Its exports can be replaced. */
export const internal = (path) => createRequire(import.meta.url)(`../../dist/${path}.js`);

/** Returns Sinon's clock, which stands still until it is ticked. Closing it puts the real one back. */
export function fakeClock() {
  const [timers, clock] = [internal('support/timers'), createClock(performance.now())];
  const { clearTimeout } = timers;
  const fakes = {
    setTimeout: clock.setTimeout,
    // A timer from before is still the real clock's. Only those have close().
    clearTimeout: (timer) => (timer?.close ? clearTimeout : clock.clearTimeout)(timer),
    setImmediate: clock.setImmediate,
  };
  const real = Object.fromEntries(Object.keys(fakes).map((name) => [name, timers[name]]));
  Object.assign(timers, fakes);
  performance.now = () => clock.now;
  return Object.assign(clock, { close: () => Object.assign(timers, real) && delete performance.now });
}

/** Whether a promise settles before the clock has gone on by `ms`. */
export async function settlesWithin(clock, ms, promise) {
  let settled = false;
  promise.finally(() => (settled = true)).catch(() => {});
  await clock.tickAsync(ms);
  return settled;
}
