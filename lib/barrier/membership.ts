import { messageOf } from '../errors';
import { call, listen, newId, stopListening, type Listener } from '../native/channel';
import type { NativeEvent } from '../native/events';
import { Vote } from '../native/numbers';
import { clearTimeout, performance, setTimeout, sleep } from '../support/timers';
import type { Entry } from './commands';
import type { BarrierNotice } from './events';
import { LocalTransport } from './local-transport';
import { Member } from './member';
import { otherVersion, PROTOCOL_VERSION, versionOfMember, type Status } from './message';
import { Outlook } from './outlook';
import type { BarrierPlan } from './plan';
import type { Transport, TransportListener } from './transport';
import { Watchdog } from './watchdog';

// A member that is alive but frozen never answers a newcomer. It holds presents, but not the joining.
const ANSWER_PATIENCE_MS = 2000;
const WAITING_MS = 2000;
// The driver holds its barrier from when a newcomer's swapchain is made. By then the others have seen their last set shown.
const DRIVER_SETTLES_MS = 150;

/** One swapchain's place in a group, in the worker: it joins a Member to its gate, its transport and the clock. */
export class Membership implements Listener, TransportListener {
  readonly #member: Member;
  readonly #id = newId();
  readonly #plan: BarrierPlan;
  readonly #gate: number;
  readonly #outlook: Outlook;
  /** One for `'waiting'`, and one for `timeoutMs`. */
  readonly #watchdogs: Watchdog[];
  /** Whether a hardware member's present is waiting for `members`. */
  #isGateHeld = false;
  #transport: Transport | undefined;
  /** Statuses that came before the member had started. */
  #early: (() => void)[] | undefined = [];
  #onJoined: (() => void) | undefined;
  #leaving: Promise<void> | undefined;

  constructor(
    name: string,
    { plan, gate, memory }: Entry,
    private readonly report: (notice: BarrierNotice) => void,
  ) {
    this.#plan = plan;
    this.#gate = gate;
    this.#outlook = new Outlook(memory);
    const member: Member = (this.#member = new Member(name, plan, {
      send: (status, to) => this.#transport?.send(status, to),
      pass: (outcome) => {
        // The frame that this lets begin must find the set that is next.
        this.#outlook.standing = member.standing;
        if (plan.mechanism === 'software') call('passGate', gate, outcome);
        this.#resetWatchdogs();
      },
      notify: (notice) => {
        this.onNotice(notice);
      },
      nowUs: () => performance.now() * 1000,
      pace: () => this.#outlook.pace,
    }));
    const callRoll = (): void => {
      member.callRoll();
    };
    const tell = (): void => {
      report({ type: 'waiting', ...member.awaited });
    };
    const drop = (): void => {
      this.#resetWatchdogs();
      this.#act(() => {
        member.dropSilent();
      });
    };
    this.#watchdogs = [new Watchdog(WAITING_MS, callRoll, tell)];
    if (plan.timeoutMs !== undefined) this.#watchdogs.push(new Watchdog(plan.timeoutMs, callRoll, drop));
    listen(this.#id, this);
    call('attachGate', gate, this.#id);
  }

  onEvent(event: NativeEvent): void {
    if (event.kind === 'GateGone') void this.leave('drop');
    if (event.kind !== 'GateReached') return;
    const { serial, set, timeUs } = event;
    // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- an event's fields are plain numbers
    const vote: Vote = event.vote;
    this.#act(() => {
      // The driver counts a hardware member's presents itself.
      if (this.#plan.mechanism === 'hardware') this.#isGateHeld = true;
      else this.#member.arrive({ vote, serial, place: set < 0 ? undefined : { set, timeUs } });
    });
  }

  /** For a hardware member. */
  onShown(serial: number): void {
    this.#act(() => {
      this.#member.arrive({ vote: Vote.Show, serial });
    });
  }

  /** Settles once the member is in the group, or has reported that it failed. */
  async join(): Promise<void> {
    const { group, url } = this.#plan;
    const { name } = this.#member;
    try {
      const transport: Transport = url
        ? new (await import('./redis-transport.js')).RedisTransport(url, group, name, this)
        : new LocalTransport(group, name, this);
      this.#transport = transport;
      if (this.#plan.mechanism === 'hardware') await sleep(DRIVER_SETTLES_MS);
      const present = this.#leaving ? [] : await transport.open();
      if (this.#leaving) {
        await transport.close();
        return;
      }
      const stranger = present.find((member) => versionOfMember(member) !== PROTOCOL_VERSION);
      if (stranger) throw new Error(`${stranger} has ${otherVersion(versionOfMember(stranger))}.`);
      const early = this.#early ?? [];
      this.#early = undefined;
      await new Promise<void>((resolve) => {
        const timer = setTimeout(resolve, ANSWER_PATIENCE_MS);
        this.#onJoined = () => {
          clearTimeout(timer);
          resolve();
        };
        this.#member.start(present);
        for (const step of early) step();
        this.#review();
      });
    } catch (error) {
      this.onNotice({ type: 'failed', message: `Could not join the group. ${messageOf(error)}` });
    }
  }

  /** `held` says what becomes of the presents that the gate still holds. */
  leave(held: 'pass' | 'drop'): Promise<void> {
    call('endGate', this.#gate, held === 'pass');
    stopListening(this.#id);
    return this.#quitGroup();
  }

  onStatus(status: Status): void {
    this.#act(() => {
      this.#member.receive(status);
    });
  }

  onGone(member: string): void {
    this.#act(() => {
      this.#member.onGone(member);
    });
  }

  onHeartbeat(): void {
    this.#act(() => {
      this.#member.repeat();
    });
  }

  onNotice(notice: BarrierNotice): void {
    if (this.#leaving) return;
    this.report(notice);
    if (notice.type === 'disconnected' || notice.type === 'reconnected')
      this.#member.isCutOff = notice.type === 'disconnected';
    // The gate stays shut until the JS thread has heard, or its frames could end without the error.
    if (notice.type === 'failed') void this.#quitGroup();
    else if (notice.type === 'reconnected')
      this.#act(() => {
        this.#member.rejoin();
      });
    // A newcomer gets the whole timeout for its first frame.
    else if (notice.type === 'joined') this.#resetWatchdogs();
  }

  #quitGroup(): Promise<void> {
    if (this.#leaving) return this.#leaving;
    this.#resetWatchdogs();
    this.#member.leave();
    this.#onJoined?.();
    return (this.#leaving = this.#transport?.close().catch(() => undefined) ?? Promise.resolve());
  }

  #act(step: () => void): void {
    if (this.#leaving) return;
    if (this.#early) {
      this.#early.push(step);
      return;
    }
    step();
    this.#review();
  }

  #review(): void {
    const member = this.#member;
    if (this.#leaving) return;
    this.#outlook.standing = member.standing;
    if (member.phase === 'in') {
      this.#onJoined?.();
      this.#onJoined = undefined;
      if (this.#plan.mechanism === 'hardware' && member.complete) call('endGate', this.#gate, true);
    }
    const isHeld =
      this.#plan.mechanism === 'hardware' ? this.#isGateHeld && !member.complete : member.holding > 0;
    if (isHeld) for (const watchdog of this.#watchdogs) watchdog.start();
    else this.#resetWatchdogs();
  }

  /** The next review starts them again if a present is still held. */
  #resetWatchdogs(): void {
    for (const watchdog of this.#watchdogs) watchdog.reset();
  }
}
