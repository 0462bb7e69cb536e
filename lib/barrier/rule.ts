import { Vote } from '../native/numbers';

// Votes are passed on for this many sets before and after the oldest that is held.
const VOTES_KEPT = 8;

/**
 * The rule of VK_NV_present_barrier. A request joins the oldest set that has none from its member,
 * or starts a new one. A set is released once it has a rendered request from every member.
 *
 * Sets are numbered from 0, and a member fills them in order, so one number per member says it all. A set is
 * replaced if every member has a later frame that is due, and cancelled if any member cancels its own.
 */
export class BarrierSets {
  /** The sets below this number have been released. */
  released = 0;
  readonly #next = new Map<string, number>();
  readonly #votes = new Map<number, Vote>();

  /** A new member has a request in no set, so every set that is still held now waits for it too. */
  join(member: string): void {
    if (!this.#next.has(member)) this.#next.set(member, 0);
  }

  leave(member: string): void {
    this.#next.delete(member);
  }

  /** The oldest set that has no request from this member. */
  next(member: string): number {
    return Math.max(this.#next.get(member) ?? 0, this.released);
  }

  /** Adds a request whose rendering has finished, and returns its set. The member has no part in any sets that it passes over. */
  arrive(member: string, vote: Vote = Vote.Show, set = this.next(member)): number {
    this.vote(set, vote);
    this.#next.set(member, set + 1);
    return set;
  }

  vote(set: number, vote: Vote): void {
    if (vote >= (this.#votes.get(set) ?? vote)) this.#votes.set(set, vote);
  }

  outcome(set: number): Vote {
    return this.#votes.get(set) ?? Vote.Show;
  }

  /** The highest vote so far for each recent set. Older ones are forgotten. */
  recentVotes(): [set: number, vote: Vote][] {
    for (const set of this.#votes.keys()) if (set < this.released - VOTES_KEPT) this.#votes.delete(set);
    return [...this.#votes].sort(([a], [b]) => a - b).slice(0, 2 * VOTES_KEPT);
  }

  /** Releases the sets that are full. */
  advance(): void {
    if (this.#next.size > 0) this.released = Math.max(this.released, Math.min(...this.#next.values()));
  }

  /** The members that the oldest held set is waiting for. */
  missing(): string[] {
    return [...this.#next.keys()].filter((member) => this.next(member) === this.released);
  }

  /** Takes in what a member's own copy of the sets says. Hearing it late or twice does no harm. */
  merge(member: string, next: number, released: number): void {
    this.#next.set(member, Math.max(this.#next.get(member) ?? 0, next));
    this.released = Math.max(this.released, released);
  }
}
