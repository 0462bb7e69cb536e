import { withCallerStack } from '../errors';
import { Waiters, type WaitOptions } from './waiters';

/** A result that settles once. It is no promise, so a failure that nobody asks about rejects nothing. */
export class Outcome<T> {
  settled = false;
  #value: T | undefined;
  #error: unknown;
  #waiters: Waiters<T> | undefined;

  resolve(value: T): void {
    if (this.settled) return;
    this.settled = true;
    this.#value = value;
    this.#waiters?.resolveAll(value);
  }

  reject(error: unknown): void {
    if (this.settled) return;
    this.settled = true;
    this.#error = error;
    this.#waiters?.rejectAll(error);
  }

  /** The value or the error if settled, else a promise. The parameters are those of Waiters. */
  get(counted: (change: number) => void, options: WaitOptions, onTimeout: () => T): T | Promise<T> {
    if (!this.settled) return (this.#waiters ??= new Waiters(counted)).wait(options, onTimeout);
    if (this.#error) throw withCallerStack(this.#error);
    return this.#value as T;
  }
}
