import { limits } from '../limits';
import { Vote } from '../native/numbers';
import type { BarrierNotice } from './events';
import { PROTOCOL_VERSION, type Status, type Stay } from './message';
import type { BarrierPlan } from './plan';
import { BarrierSets } from './rule';

export interface MemberPorts {
  /** A transport may send it to more members than these. */
  send(status: Status, to: string[]): void;
  /** Lets the oldest of the member's own presents go, with what the group has decided for its set. */
  pass(outcome: Vote): void;
  notify(notice: BarrierNotice): void;
}

interface Peer {
  stay: number;
  dropped: boolean;
  /** Its latest. Until there is one, the peer is known only by name. */
  status?: Status;
}

// With more peers than this, a frame's messages would grow with the square of the group.
const MOST_TOLD_DIRECTLY = 3;

/**
 * One member's copy of its group. There is no leader to lose: each member applies the rule for itself,
 * from what the others say. In a large group arrivals go only to a relay, the member whose name sorts
 * first, which announces each release. It holds nothing that the others cannot tell each other, and
 * they do whenever the group changes. A Member does no I/O and keeps no time.
 */
export class Member {
  phase: Status['phase'] = 'joining';
  readonly #sets = new BarrierSets();
  readonly #peers = new Map<string, Peer>();
  /** Who must answer before a joining member knows which set is the oldest. */
  readonly #awaited = new Set<string>();
  /** The sets of this member's held presents, and the votes of those that have arrived while it was joining. */
  #held: { set: number; vote: Vote }[] = [];
  #unplaced: Vote[] = [];
  #stay = 0;
  /** Whether this member has itself heard from `members` members. Another's word could come before the last one's. */
  #gathered = false;
  #groupChanged = false;
  /** How many releases this member has told the group of. */
  #announced = 0;
  /** The set that a peer has asked about. It must hear of an arrival there, relay or not. */
  #askedAbout = -1;

  constructor(
    readonly name: string,
    private readonly terms: Pick<BarrierPlan, 'mechanism' | 'members' | 'fellBack'>,
    private readonly ports: MemberPorts,
  ) {}

  get holding(): number {
    return this.#held.length + this.#unplaced.length;
  }

  /** False while the first set waits for `members`. */
  get complete(): boolean {
    return this.#gathered || this.#sets.released > 0 || this.#largestQuorum() <= 1;
  }

  /** Joins, given who is there. The transport must already be receiving. */
  start(present: readonly string[]): void {
    if (present.length >= limits.barrierMembers) {
      this.#fail(`The group is full: it can have ${limits.barrierMembers} members.`);
      return;
    }
    for (const name of present) {
      this.#peers.set(name, { stay: 0, dropped: false });
      this.#sets.join(name);
    }
    this.rejoin();
  }

  /** Asks the others afresh where the group stands, after being dropped or cut off. */
  rejoin(): void {
    if (this.phase === 'gone') return;
    this.phase = 'joining';
    this.#stay++;
    this.#sets.join(this.name);
    for (const name of this.#active()) this.#awaited.add(name);
    this.#tell([...this.#peers.keys()], { ask: true });
    this.#advance();
  }

  /** One more of the member's presents has finished rendering. */
  arrive(vote: Vote = Vote.Show): void {
    this.#unplaced.push(vote);
    if (this.phase === 'out') this.rejoin();
    else this.#advance();
  }

  /** Says where this member stands once more, for transports that can lose a message. */
  repeat(): void {
    if (this.#stay > 0) this.#tell(this.#active(), this.phase === 'joining' ? { ask: true } : {});
  }

  /** Finds out who has arrived, which must come some time before dropSilent(). */
  callRoll(): void {
    this.#tell(this.#active(), { ask: true });
  }

  leave(): void {
    this.phase = 'gone';
    this.#tell([...this.#peers.keys()]);
  }

  /** Drops whoever this member's oldest present is waiting for. */
  dropSilent(): void {
    const silent =
      this.phase === 'joining'
        ? [...this.#awaited]
        : this.#sets.missing().filter((name) => name !== this.name);
    const dropped = silent.map((name): Stay => [name, this.#peers.get(name)?.stay ?? 0]);
    for (const stay of dropped) this.#drop(stay);
    this.#tell([...this.#peers.keys()], { dropped });
    this.#advance();
  }

  onGone(name: string): void {
    const peer = this.#peers.get(name);
    if (!peer) return;
    this.#forget(name);
    if (peer.status) this.ports.notify({ type: 'left', member: name });
    this.#advance();
  }

  receive(status: Status): void {
    const { from } = status;
    if (from === this.name || this.phase === 'gone') return;
    if (status.phase === 'gone') {
      this.onGone(from);
      return;
    }
    const isNew = !this.#peers.has(from);
    if (status.mechanism !== this.terms.mechanism) this.#onMismatch(status);
    else this.#hear(status);
    // A member that was cut off for a while does not know that it has to ask.
    if (this.#peers.has(from) ? (status.ask ?? isNew) : status.ask) this.#answer(status);
    this.#advance();
  }

  #hear(status: Status): void {
    const { from, stay } = status;
    const known = this.#peers.get(from);
    if (known && (stay < known.stay || (stay === known.stay && known.dropped))) {
      // Two members may have dropped each other, and both must hear of it or they stay apart.
      for (const each of status.dropped ?? []) if (each[0] === this.name) this.#drop(each);
      return;
    }
    const out = status.phase === 'out';
    if (!known?.status || known.dropped !== out) this.#groupChanged = true;
    if (!out && (!known?.status || known.dropped)) this.ports.notify({ type: 'joined', member: from });
    this.#peers.set(from, { stay, dropped: out, status });
    for (const [set, vote] of status.votes) this.#sets.vote(set, vote);
    this.#sets.merge(from, status.next, status.released);
    if (out) this.#sets.leave(from);
    if (out || (status.answers?.[0] === this.name && status.answers[1] === this.#stay))
      this.#awaited.delete(from);
    for (const each of status.dropped ?? []) this.#drop(each);
  }

  #answer({ from, stay }: Status): void {
    const dropped = [...this.#peers]
      .filter(([, peer]) => peer.dropped)
      .map(([name, peer]): Stay => [name, peer.stay]);
    this.#askedAbout = this.#sets.next(this.name);
    this.#tell([from], { answers: [from, stay], dropped });
  }

  /** The newcomer gives way. Between two newcomers, the name decides. Hardware gives way to a member that fell back. */
  #onMismatch({ from, phase, mechanism, fellBack }: Status): void {
    const isNewcomer = this.phase === 'joining' && this.#stay <= 1;
    if (fellBack) this.ports.notify({ type: 'hardware-refused' });
    else if (!this.terms.fellBack && isNewcomer && (phase !== 'joining' || from < this.name)) {
      this.#fail(
        `The group uses the ${mechanism} barrier, and this swapchain would use the ${this.terms.mechanism} one. Give all members the same barrier.mechanism.`,
      );
    }
    this.#forget(from);
  }

  #drop([name, stay]: Stay): void {
    if (name === this.name) {
      if (stay < this.#stay || this.phase === 'out') return;
      this.phase = 'out';
      this.#awaited.clear();
    } else {
      const peer = this.#peers.get(name);
      if (!peer || peer.dropped || stay < peer.stay) return;
      this.#peers.set(name, { ...peer, stay, dropped: true });
      this.#awaited.delete(name);
    }
    this.#sets.leave(name);
    this.#groupChanged = true;
    this.ports.notify({ type: 'dropped', member: name });
    if (this.phase !== 'out') return;
    this.#passReleased();
    if (this.holding === 0) return;
    // Its frame came just too late. It starts over in the set that the others have reached.
    this.#unplaced.unshift(...this.#held.map(({ vote }) => vote));
    this.#held = [];
    this.rejoin();
  }

  #forget(name: string): void {
    if (this.#peers.delete(name)) this.#groupChanged = true;
    this.#awaited.delete(name);
    this.#sets.leave(name);
  }

  #advance(): void {
    if (this.phase === 'joining' && this.#stay > 0 && this.#awaited.size === 0) {
      this.phase = 'in';
      this.#groupChanged = true;
    }
    if (this.phase !== 'in') return;
    if (!this.complete) {
      const heard = [...this.#peers.values()].filter((peer) => peer.status).length;
      this.#gathered = heard + 1 >= this.#largestQuorum();
    }
    const arrived = this.#unplaced.length > 0;
    const asked = this.#sets.next(this.name) === this.#askedAbout;
    for (const vote of this.#unplaced.splice(0))
      this.#held.push({ set: this.#sets.arrive(this.name, vote), vote });
    if (this.complete) this.#sets.advance();
    this.#passReleased();

    const others = this.#active();
    const relay =
      others.length > MOST_TOLD_DIRECTLY ? others.reduce((a, b) => (a < b ? a : b), this.name) : undefined;
    // The first release is news to a member that never saw the group complete.
    const announces = (relay === this.name || this.#announced === 0) && this.#sets.released > this.#announced;
    if (this.#groupChanged || announces || (arrived && (asked || !relay))) {
      this.#tell(others);
      this.#groupChanged = false;
      this.#announced = this.#sets.released;
    } else if (arrived && relay && relay !== this.name) {
      this.#tell([relay]);
    }
  }

  #passReleased(): void {
    while (this.#held[0] && this.#held[0].set < this.#sets.released)
      this.ports.pass(this.#sets.outcome(this.#held.shift()!.set));
  }

  #largestQuorum(): number {
    return Math.max(this.terms.members, ...[...this.#peers.values()].map((peer) => peer.status?.quorum ?? 1));
  }

  /** A dropped member may be frozen, so nothing is sent that would pile up for it. */
  #active(): string[] {
    const names: string[] = [];
    for (const [name, peer] of this.#peers) if (!peer.dropped) names.push(name);
    return names;
  }

  #tell(to: string[], extra: Pick<Status, 'ask' | 'answers' | 'dropped'> = {}): void {
    const { name: from, phase } = this;
    const { mechanism, members: quorum, fellBack } = this.terms;
    const { released } = this.#sets;
    this.ports.send(
      {
        v: PROTOCOL_VERSION,
        from,
        stay: this.#stay,
        mechanism,
        phase,
        quorum,
        next: this.#sets.next(from),
        released,
        votes: this.#sets.recentVotes(),
        fellBack,
        ...extra,
      },
      to,
    );
  }

  #fail(message: string): void {
    this.phase = 'gone';
    this.ports.notify({ type: 'failed', message });
  }
}
