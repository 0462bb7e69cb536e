// The real timers. Drivers and displays keep real time, so a test runner's fake ones must not reach us.
import timers from 'node:timers';

type Name = 'setTimeout' | 'clearTimeout' | 'setImmediate';

/** Sinon, and so vitest, may have replaced the module's own before it was loaded. Its clock keeps the originals. */
function real<Each extends Name>(name: Each): (typeof timers)[Each] {
  const found: (typeof timers)[Each] & { clock?: Record<string, (typeof timers)[Each]> } = timers[name];
  return found.clock?.[`_${name}`] ?? found;
}

export const setTimeout = real('setTimeout');
export const clearTimeout = real('clearTimeout');
export const setImmediate = real('setImmediate');
export { performance } from 'node:perf_hooks';

export function sleep(ms: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** As queueMicrotask, which Jest fakes: what `task` throws is an uncaught exception. */
export function soon(task: () => unknown): void {
  void Promise.resolve().then(() => {
    try {
      task();
    } catch (error) {
      setImmediate(() => {
        throw error;
      });
    }
  });
}
