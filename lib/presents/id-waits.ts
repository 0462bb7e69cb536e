import { withCallerStack } from '../errors';
import { Waiters, type WaitOptions } from '../support/waiters';
import { Moment, type PresentRecord } from './record';
import { timeoutResult, type PresentResult } from './results';

const REMEMBERED = 256;

/** Waits by present id. One is over once a present with that id, or a higher one, is. */
export class IdWaits {
  readonly #waiting = new Map<bigint, Waiters<PresentResult>>();
  #lowestAwaited: bigint | undefined;
  readonly #recent: PresentRecord[] = [];
  #forgottenUpTo = 0n;

  constructor(private readonly counted: (change: number) => void) {}

  wait(id: bigint, options: WaitOptions): PresentResult | Promise<PresentResult> {
    if (id <= this.#forgottenUpTo) return { id, status: 'presented', timeNs: null, source: null };
    const settled = this.#recent.find((each) => each.id >= id);
    if (settled?.errorOf(Moment.Presented)) throw withCallerStack(settled.errorOf(Moment.Presented));
    if (settled) return settled.resultFor(id);

    let waiters = this.#waiting.get(id);
    if (!waiters) {
      waiters = new Waiters((change) => {
        if (waiters?.size === 0) this.#waiting.delete(id);
        this.counted(change);
      });
      this.#waiting.set(id, waiters);
      if (this.#lowestAwaited === undefined || id < this.#lowestAwaited) this.#lowestAwaited = id;
    }
    return waiters.wait(options, () => timeoutResult(id));
  }

  /** Presents come here in the order of their ids. */
  settle(settled: PresentRecord): void {
    if (this.#recent.push(settled) > REMEMBERED) this.#forgottenUpTo = this.#recent.shift()!.id;
    if (this.#lowestAwaited === undefined || settled.id < this.#lowestAwaited) return;

    const ids = [...this.#waiting.keys()].sort((a, b) => (a < b ? -1 : 1));
    this.#lowestAwaited = ids.find((id) => id > settled.id);
    const error = settled.errorOf(Moment.Presented);
    for (const id of ids) {
      if (id > settled.id) break;
      if (error) this.#waiting.get(id)?.rejectAll(error);
      else this.#waiting.get(id)?.resolveAll(settled.resultFor(id));
    }
  }

  rejectAll(error: unknown): void {
    for (const waiters of this.#waiting.values()) waiters.rejectAll(error);
  }
}
