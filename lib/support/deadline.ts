import { VulkanError } from '../errors';
import { startTimeout } from './timeout';

const DEFAULT_PATIENCE_MS = 30_000;

/** The promise's outcome, or what `late` returns or throws if that takes longer than `ms`. */
export async function within<T, Late>(promise: Promise<T>, ms: number, late: () => Late): Promise<T | Late> {
  let cancel!: () => void;
  const timeout = new Promise<void>((resolve) => (cancel = startTimeout(ms, resolve)));
  try {
    const done = await Promise.race([promise.then((value) => ({ value })), timeout]);
    return done ? done.value : late();
  } finally {
    cancel();
  }
}

/**
 * Bounds a call that opens or changes something, since a driver or a display server may never
 * answer. If the answer does come after that, `undo` disposes of it.
 */
export function withDriverTimeout<T>(
  what: string,
  work: Promise<T>,
  undo?: (value: T) => unknown,
  ms = DEFAULT_PATIENCE_MS,
): Promise<T> {
  return within(work, ms, () => {
    work.then(undo).catch(() => undefined);
    throw new VulkanError(
      'ERR_VK_TIMEOUT',
      `Gave up after ${ms} ms on ${what}. The driver or the display server does not answer.`,
    );
  });
}
