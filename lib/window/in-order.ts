/** Keeps a window's requests in the order of their calls, though one may have to look something up first. */
export class InOrder {
  /** Settles once all the requests that are held back have been sent. */
  #held: Promise<unknown> | undefined;

  /** Calls `request` at once if nothing is held back. It does not wait for the answers to earlier ones. */
  send<T>(request: () => Promise<T>): Promise<T> {
    return this.#held ? this.sendAfter(Promise.resolve(), request) : request();
  }

  async sendAfter<Found, T>(lookup: Promise<Found>, request: (found: Found) => Promise<T>): Promise<T> {
    const sent = Promise.allSettled([this.#held, lookup]).then(async () => ({
      answer: request(await lookup),
    }));
    this.#held = sent;
    const { answer } = await sent.finally(() => {
      if (this.#held === sent) this.#held = undefined;
    });
    return answer;
  }
}
