import { limits } from '../limits';
import { Vote } from '../native/numbers';
import type { BarrierNotice } from './events';
import { PROTOCOL_VERSION, type Status, type Stay } from './message';
import type { Pace, Place, Standing } from './outlook';
import type { BarrierPlan } from './plan';
import { BarrierSets } from './rule';
import { setAfter, Timeline, timeOf } from './timeline';

export interface MemberPorts {
  /** A transport may send it to more members than these. */
  send(status: Status, to: string[]): void;
  /** Lets the oldest of the member's own presents go, with what the group has decided for its set. */
  pass(outcome: Vote): void;
  notify(notice: BarrierNotice): void;
  nowUs(): number;
  pace(): Pace;
}

/** One of the member's presents. With a `place`, it is shown there or not at all. */
export interface Arrival {
  vote: Vote;
  serial: number;
  place?: Place;
}

/** The set of a present that has missed its place. */
const MISSED = -1;
// 59.94 Hz and 60 Hz differ by twice this.
const SAME_RATE = 0.0005;

interface Peer {
  stay: number;
  dropped: boolean;
  /** This member's own stay when it dropped the peer. */
  droppedIn?: number;
  /** Its latest. Until there is one, the peer is known only by name. */
  status?: Status;
}

// With more peers than this, a frame's messages would grow with the square of the group.
const MOST_TOLD_DIRECTLY = 3;

/**
 * One member's copy of its group. There is no leader to lose: each member applies the rule for itself,
 * from what the others say. In a large group arrivals go only to a relay, the member whose name sorts
 * first, which announces each release. It holds nothing that the others cannot tell each other, and
 * they do whenever the group changes. That member also keeps the timeline in pace. A Member does no I/O and sets no timer.
 */
export class Member {
  phase: Status['phase'] = 'joining';
  /** While its transport is known to be down. */
  isCutOff = false;
  readonly #sets = new BarrierSets();
  readonly #peers = new Map<string, Peer>();
  /** Who must answer before a joining member knows which set is the oldest. */
  readonly #awaited = new Set<string>();
  readonly #timeline: Timeline;
  /** This member's held presents, and those that have arrived while it was joining. */
  #held: (Arrival & { set: number })[] = [];
  #unplaced: Arrival[] = [];
  #lastSerial = 0;
  #warnedOfRates = false;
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
    private readonly terms: Pick<BarrierPlan, 'mechanism' | 'members' | 'fellBack' | 'url'>,
    private readonly ports: MemberPorts,
  ) {
    this.#timeline = new Timeline(() => ports.nowUs());
  }

  get holding(): number {
    return this.#held.length + this.#unplaced.length;
  }

  /** False while the first set waits for `members`. */
  get complete(): boolean {
    return this.#gathered || this.#sets.released > 0 || this.#largestQuorum() <= 1;
  }

  get standing(): Standing {
    return { serial: this.#lastSerial, next: this.#sets.next(this.name), course: this.#timeline.course };
  }

  /** Whom its oldest present is waiting for. In a large group that is known only after callRoll(). */
  get awaited(): { members: string[]; missing: number } {
    const members = this.phase === 'joining' ? this.#awaited : this.#sets.missing();
    return {
      members: [...members].filter((name) => name !== this.name),
      missing: this.complete ? 0 : Math.max(this.#largestQuorum() - this.#peers.size - 1, 0),
    };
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
  arrive(arrival: Arrival): void {
    this.#unplaced.push(arrival);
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

  /** Drops whoever this member's oldest present is waiting for, and waits no longer for those that have not joined. */
  dropSilent(): void {
    const dropped = this.awaited.members.map((name): Stay => [name, this.#peers.get(name)?.stay ?? 0]);
    this.#gathered = true;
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
    const peer = this.#peers.get(from);
    // A member that was cut off, or that missed the news of being dropped, does not know that it has to ask.
    const isUninformed = peer && (isNew || (peer.dropped && status.phase === 'in'));
    if (status.ask ?? isUninformed) this.#answer(status);
    this.#advance();
  }

  #hear(status: Status): void {
    const { from, stay } = status;
    const known = this.#peers.get(from);
    const isAnswer = status.answers?.[0] === this.name && status.answers[1] === this.#stay;
    // A peer that was dropped while this member was cut off has never heard of it.
    const isUnaware = isAnswer && (known?.droppedIn ?? Infinity) < this.#stay;
    if (known && (stay < known.stay || (stay === known.stay && known.dropped && !isUnaware))) {
      // Two members may have dropped each other, and both must hear of it or they stay apart.
      for (const each of status.dropped ?? []) if (each[0] === this.name) this.#drop(each);
      return;
    }
    const out = status.phase === 'out';
    if (!known?.status || known.dropped !== out) this.#groupChanged = true;
    if (!out && (!known?.status || known.dropped)) this.ports.notify({ type: 'joined', member: from });
    this.#peers.set(from, { stay, dropped: out, status });
    for (const [set, vote] of status.votes) this.#sets.vote(set, vote);
    const isOvertaken = this.#hearTime(status);
    this.#compareRates(status);
    this.#sets.merge(from, status.next, status.released);
    if (out) this.#sets.leave(from);
    if (out || isAnswer) this.#awaited.delete(from);
    for (const each of status.dropped ?? []) this.#drop(each);
    // A lease runs out without a word, and shows only in the group having gone on.
    if (isOvertaken && this.phase === 'in' && known?.status?.phase === 'in' && known.stay === stay)
      this.#drop([this.name, this.#stay]);
  }

  /** Returns whether sets have been released without this member. The course of whoever is behind counts for nothing. */
  #hearTime({ clockUs, course, next, released }: Status): boolean {
    if (clockUs !== undefined) this.#timeline.hearClock(clockUs);
    if (released <= this.#sets.next(this.name)) {
      if (next >= this.#sets.released) this.#timeline.merge(course);
      return false;
    }
    this.#timeline.replace(course);
    for (const present of this.#held) if (present.place) present.set = MISSED;
    return true;
  }

  #compareRates({ from, refreshUs }: Status): void {
    const own = this.ports.pace().refreshUs;
    if (this.#warnedOfRates || !own || !refreshUs || Math.abs(own / refreshUs - 1) <= SAME_RATE) return;
    this.#warnedOfRates = true;
    const [ours, theirs] = [own, refreshUs].map((us) => (1e6 / us).toFixed(2));
    this.ports.notify({
      type: 'warning',
      message: `This display refreshes at ${ours} Hz, and that of ${from} at ${theirs} Hz. The group runs at the slowest rate, and the faster displays judder. Give them all one mode.`,
    });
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
      this.#peers.set(name, { ...peer, stay, dropped: true, droppedIn: this.#stay });
      this.#awaited.delete(name);
    }
    this.#sets.leave(name);
    this.#groupChanged = true;
    this.ports.notify({ type: 'dropped', member: name });
    if (this.phase !== 'out') return;
    this.#passReleased();
    if (this.holding === 0) return;
    // Its frame came just too late. It starts over in the set that the others have reached, if it may.
    this.#unplaced.unshift(...this.#held);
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
    const others = this.#active();
    const first = others.reduce((a, b) => (a < b ? a : b), this.name);
    if (arrived && first === this.name) this.#keepPace(others);
    for (const arrival of this.#unplaced.splice(0)) this.#place(arrival);
    if (this.complete) this.#sets.advance();
    this.#passReleased();

    const relay = others.length > MOST_TOLD_DIRECTLY ? first : undefined;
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

  /** A change goes out with this arrival, so all hear of it before they can hand out a frame that it touches. */
  #keepPace(others: readonly string[]): void {
    const { reach, refreshUs } = this.ports.pace();
    const longest = Math.max(2, reach, ...others.map((name) => this.#peers.get(name)?.status?.reach ?? 0));
    // Only across machines can a member be cut off and go on drawing.
    const isShort = this.isCutOff || others.length < Math.max(this.#peers.size, this.#largestQuorum() - 1);
    const from = setAfter(this.#timeline.course, this.#sets.next(this.name), longest);
    this.#timeline.correct(from, refreshUs, this.terms.url !== undefined && isShort);
  }

  #place(arrival: Arrival): void {
    const next = setAfter(this.#timeline.course, this.#sets.next(this.name), 0);
    const { set = next } = arrival.place ?? {};
    this.#lastSerial = arrival.serial;
    this.#held.push({
      ...arrival,
      set: set < next ? MISSED : this.#sets.arrive(this.name, arrival.vote, set),
    });
  }

  #passReleased(): void {
    while (this.#held[0] && this.#held[0].set < this.#sets.released) {
      const { set, place } = this.#held.shift()!;
      const isRight = set !== MISSED && (!place || place.timeUs === timeOf(this.#timeline.course, set));
      if (set !== MISSED) this.#timeline.onReleased(set);
      this.ports.pass(isRight ? this.#sets.outcome(set) : Vote.Replace);
    }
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
        course: this.#timeline.course,
        clockUs: this.#timeline.clockUs,
        ...this.ports.pace(),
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
