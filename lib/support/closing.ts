// How closing keeps its promise to finish within 2 seconds.
import { CLOSE_TIMEOUT_MS } from '../native/numbers';
import { within } from './deadline';
import { warn } from './text';
import { performance } from './timers';

// The addon's own timeout, and a little for what comes before and after.
const CLOSE_BUDGET_MS = CLOSE_TIMEOUT_MS + 400;
// What a step still gets when those before it, in the same close(), have used the budget up.
const LAST_CHANCE_MS = 100;

/** When a close() that starts now stops waiting. A parent passes its own to its children. */
export function closeDeadline(): number {
  return performance.now() + CLOSE_BUDGET_MS;
}

/** Waits for the addon to free something, and warns if it had to be leaked. Returns whether it was freed. */
export async function awaitFreed(
  what: string,
  freeing: Promise<boolean>,
  deadline: number,
): Promise<boolean> {
  // A rejection means that a parent has closed it already.
  const answer = freeing.catch(() => true);
  const freed = await within(answer, Math.max(deadline - performance.now(), LAST_CHANCE_MS), () => false);
  if (!freed) {
    warn(
      'LEAK',
      `The driver or the display server is still using the ${what}, so it was leaked and not freed.`,
    );
  }
  return freed;
}
