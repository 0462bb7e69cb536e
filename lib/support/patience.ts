import { VulkanError } from '../errors';
import { within } from './closing';

const DEFAULT_PATIENCE_MS = 30_000;

/**
 * Bounds a call that opens or changes something, since a driver or a display server may never
 * answer. If the answer does come after that, `undo` disposes of it.
 */
export function patiently<T>(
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
