import { readdirSync } from 'node:fs';
import { sleep } from '../support/timers';
import { environmentOf, hasFromTerminal, statusOf } from './process-status';

const LOOK_MS = 50;
// For a program that does not end when it is asked to.
const KILL_AFTER_LOOKS = 5000 / LOOK_MS;

/**
 * All the processes that a command has started. They stay in our process group, so that they keep the terminal,
 * and are known by a variable that they inherit, or by their parents.
 */
export class Family {
  /** Each one's start time, since a pid may be used again. */
  readonly #known = new Map<number, string>();

  /** `mark` is a `NAME=value` that no other process has. */
  constructor(
    private readonly mark: string,
    first: number | undefined,
  ) {
    if (first) this.#known.set(first, statusOf(first).started);
  }

  members(): number[] {
    const all = readdirSync('/proc')
      .filter((name) => /^\d+$/.test(name))
      .map((name) => ({ pid: Number(name), ...statusOf(Number(name)) }))
      .filter(({ alive }) => alive);
    const found = all.filter(
      ({ pid, started }) => this.#known.get(pid) === started || environmentOf(pid).includes(this.mark),
    );
    for (const { pid } of found)
      found.push(...all.filter((each) => each.parent === pid && !found.includes(each)));
    for (const { pid, started } of found) this.#known.set(pid, started);
    return found.map(({ pid }) => pid);
  }

  /** Returns whether there was any to get it. */
  signal(...signals: NodeJS.Signals[]): boolean {
    const members = this.members();
    for (const pid of members) {
      try {
        for (const signal of signals) if (!hasFromTerminal(pid, signal)) process.kill(pid, signal);
      } catch {
        // It has just ended, or has become another user's.
      }
    }
    return members.length > 0;
  }

  /** Asks them all to end, a stopped one too, and in the end kills them. */
  async end(): Promise<void> {
    this.signal('SIGTERM', 'SIGCONT');
    for (let looks = 0; looks < KILL_AFTER_LOOKS && this.members().length > 0; looks++) await sleep(LOOK_MS);
    for (let looks = 0; looks < KILL_AFTER_LOOKS && this.signal('SIGKILL'); looks++) await sleep(LOOK_MS);
  }
}
