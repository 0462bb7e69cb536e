import { EventEmitter } from 'node:events';
import { closeDeadline } from './closing';
import { soon } from './timers';

/** What devices, swapchains, windows and shaders share: events, and a way to close. */
export abstract class Resource<Events extends Record<keyof Events, unknown[]>> extends EventEmitter<Events> {
  #closing: Promise<void> | undefined;
  #begun!: () => void;
  /** @internal */
  readonly whenClosing = new Promise<void>((resolve) => (this.#begun = resolve));

  /** True from the moment that `close()` is called, on this or on what it belongs to. */
  get closed(): boolean {
    return this.#closing !== undefined;
  }

  /** Closes what depends on this, then this. It takes under 2 seconds, never rejects, and may be repeated. */
  close(): Promise<void> {
    return this.closeBy(closeDeadline());
  }

  /** Calls `close()`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  /** @internal */
  closeBy(deadline: number): Promise<void> {
    if (!this.#closing) {
      let finish!: (freeing: Promise<void>) => void;
      this.#closing = new Promise((resolve) => (finish = resolve));
      this.#begun();
      finish(this.free(deadline));
    }
    return this.#closing;
  }

  /** @internal Emits from a clean stack, so that a listener that throws cannot derail our own work. */
  protected emitSoon<Name extends keyof Events & string>(name: Name, ...args: Events[Name]): void {
    soon(() => (this as EventEmitter).emit(name, ...args));
  }

  /** @internal Called once, when `closed` is already true. */
  protected abstract free(deadline: number): Promise<void>;
}
