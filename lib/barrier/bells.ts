import { closeSync, constants, openSync, writeSync } from 'node:fs';

/** The writing ends of other members' bells. native/present/bell.h is the reading end. */
export class Bells {
  readonly #open = new Map<string, number>();
  readonly #message = new BigUint64Array(1);

  /** `find` gives the path of a member's bell, if it has one yet. */
  constructor(private readonly find: (member: string) => string | undefined) {}

  /** Returns whether the bell was reached. */
  ring(member: string, ticket: number): boolean {
    try {
      let fd = this.#open.get(member);
      if (fd === undefined) {
        const path = this.find(member);
        if (path === undefined) return false;
        this.#open.set(member, (fd = openSync(path, constants.O_WRONLY | constants.O_NONBLOCK)));
      }
      this.#message[0] = BigInt(ticket);
      writeSync(fd, this.#message);
      return true;
    } catch {
      return false;
    }
  }

  forget(member: string): void {
    const fd = this.#open.get(member);
    if (fd !== undefined) closeSync(fd);
    this.#open.delete(member);
  }

  close(): void {
    for (const member of this.#open.keys()) this.forget(member);
  }
}
