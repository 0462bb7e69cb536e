import { deliverNow } from '../native/channel';
import { clearTimeout, performance, setImmediate, setTimeout } from './timers';

// A timer that is later than this shows that JavaScript was busy, or that the process was stopped.
const LATE_MS = 20;
// Then native threads may have yet to read what came in time, or to hear what we make of it.
const CATCH_UP_MS = { afterNews: 2, atMost: 100 };
const CATCH_UPS = 2;

/** Calls `expire` after `ms`, but only once all that happened until then has been heard of. Returns what cancels it. */
export function startTimeout(ms: number, expire: () => void): () => void {
  let timer: NodeJS.Timeout | undefined;
  const arm = (delayMs: number, catchUpsLeft: number): void => {
    const dueAt = performance.now() + delayMs;
    timer = setTimeout(() => {
      const hadNews = deliverNow();
      // Sockets are read, and promises settle, before an immediate runs.
      setImmediate(() => {
        if (!timer) return;
        const lateMs = performance.now() - dueAt;
        if (catchUpsLeft > 0 && lateMs > LATE_MS) arm(CATCH_UP_MS.atMost, catchUpsLeft - 1);
        else if (catchUpsLeft > 0 && hadNews) arm(CATCH_UP_MS.afterNews, catchUpsLeft - 1);
        else expire();
      });
    }, delayMs);
  };
  arm(ms, CATCH_UPS);
  return () => {
    clearTimeout(timer);
    timer = undefined;
  };
}
