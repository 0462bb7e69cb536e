import { closeSync, constants, openSync, writeSync } from 'node:fs';

/** The writing ends of other members' bells. native/present/bell.h is the reading end. */
export class Bells {
  readonly #known = new Map<string, { path: string | undefined; fd?: number }>();
  readonly #message = new BigUint64Array(1);

  /** `find` says where a member's bell is, or will be from its first present on. It is asked once for each. */
  constructor(private readonly find: (member: string) => string | undefined) {}

  /** Returns whether the bell was reached. */
  ring(member: string, ticket: number): boolean {
    try {
      let bell = this.#known.get(member);
      if (!bell) this.#known.set(member, (bell = { path: this.find(member) }));
      if (bell.path === undefined) return false;
      bell.fd ??= openSync(bell.path, constants.O_WRONLY | constants.O_NONBLOCK);
      this.#message[0] = BigInt(ticket);
      writeSync(bell.fd, this.#message);
      return true;
    } catch {
      return false;
    }
  }

  forget(member: string): void {
    const fd = this.#known.get(member)?.fd;
    if (fd !== undefined) closeSync(fd);
    this.#known.delete(member);
  }

  close(): void {
    for (const member of this.#known.keys()) this.forget(member);
  }
}
