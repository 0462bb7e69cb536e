import { withCallerStack } from '../errors';
import * as check from './checks';
import { startTimeout } from './timeout';

/** Limits on a wait. Without either, it lasts as long as it takes. */
export interface WaitOptions {
  /** Gives up after this many milliseconds. */
  timeoutMs?: number;
  /** Rejects the wait with the signal's reason. */
  signal?: AbortSignal;
}

const LONGEST_TIMER = 2 ** 31 - 1;
const UNLIMITED: WaitOptions = {};

/** Not by `instanceof`: under jsdom there are two classes of that name. */
function isSignal(value: unknown): value is AbortSignal {
  return Object.prototype.toString.call(value) === '[object AbortSignal]';
}

/** @internal Also throws the signal's reason if it has been aborted. */
export function checkWaitOptions(value: unknown): WaitOptions {
  if (value === undefined) return UNLIMITED;
  const { timeoutMs, signal } = check.options(value, 'options', ['timeoutMs', 'signal']);
  if (timeoutMs !== undefined && !(typeof timeoutMs === 'number' && timeoutMs >= 0)) {
    throw (typeof timeoutMs === 'number' ? check.rangeError : check.typeError)(
      'a number of at least 0',
      'timeoutMs',
      timeoutMs,
    );
  }
  if (signal !== undefined && !isSignal(signal)) throw check.typeError('an AbortSignal', 'signal', signal);
  if (signal?.aborted) throw signal.reason;
  return { timeoutMs, signal };
}

// One listener per signal, since Node warns of a leak from the eleventh on.
const abortHandlers = new WeakMap<AbortSignal, Set<() => void>>();

function handlersOf(signal: AbortSignal): Set<() => void> {
  const known = abortHandlers.get(signal);
  if (known) return known;
  const handlers = new Set<() => void>();
  abortHandlers.set(signal, handlers);
  signal.addEventListener('abort', () => {
    for (const handler of handlers) handler();
  });
  return handlers;
}

interface Waiter<T> {
  resolve(value: T): void;
  reject(error: unknown): void;
  cancelTimeout?: () => void;
  unlisten?: () => void;
}

/** @internal Promises that wait for one thing, oldest first, each with its own timeout and signal. */
export class Waiters<T> {
  readonly #waiting = new Set<Waiter<T>>();

  /** `counted` hears of each waiter that comes (+1) or goes (-1). */
  constructor(private readonly counted: (change: number) => void) {}

  get size(): number {
    return this.#waiting.size;
  }

  /** `onTimeout` gives the result of a wait that timed out, or throws its error. */
  async wait({ timeoutMs = Infinity, signal }: WaitOptions, onTimeout: () => T): Promise<T> {
    try {
      return await new Promise<T>((resolve, reject) => {
        const waiter: Waiter<T> = { resolve, reject };
        if (timeoutMs <= LONGEST_TIMER) {
          waiter.cancelTimeout = startTimeout(timeoutMs, () => {
            try {
              this.#remove(waiter).resolve(onTimeout());
            } catch (error) {
              waiter.reject(error);
            }
          });
        }
        if (signal) {
          const abort = (): void => {
            this.#remove(waiter).reject(signal.reason);
          };
          const handlers = handlersOf(signal).add(abort);
          waiter.unlisten = () => handlers.delete(abort);
        }
        this.#waiting.add(waiter);
        this.counted(1);
      });
    } catch (error) {
      throw error === signal?.reason ? error : withCallerStack(error);
    }
  }

  resolveFirst(value: T): void {
    const [first] = this.#waiting;
    if (first) this.#remove(first).resolve(value);
  }

  resolveAll(value: T): void {
    for (const waiter of this.#waiting) this.#remove(waiter).resolve(value);
  }

  rejectAll(error: unknown): void {
    for (const waiter of this.#waiting) this.#remove(waiter).reject(error);
  }

  #remove(waiter: Waiter<T>): Waiter<T> {
    waiter.cancelTimeout?.();
    waiter.unlisten?.();
    this.#waiting.delete(waiter);
    this.counted(-1);
    return waiter;
  }
}
