import { startTimeout } from '../support/timeout';

/** Fires once for a set that is held for `ms`. Halfway there it lets the member find out who has arrived. */
export class Watchdog {
  #cancel: (() => void) | undefined;

  constructor(
    private readonly ms: number,
    private readonly halfway: () => void,
    private readonly expire: () => void,
  ) {}

  /** Does nothing if it has been started, and not reset since. */
  start(): void {
    this.#cancel ??= startTimeout(this.ms / 2, () => {
      this.#cancel = startTimeout(this.ms / 2, this.expire);
      this.halfway();
    });
  }

  reset(): void {
    this.#cancel?.();
    this.#cancel = undefined;
  }
}
