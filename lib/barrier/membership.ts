import { messageOf } from '../errors';
import { call, listen, newId, stopListening, type Listener } from '../native/channel';
import type { NativeEvent } from '../native/events';
import type { Vote } from '../native/numbers';
import { startTimeout } from '../support/timeout';
import type { BarrierNotice } from './events';
import { LocalTransport } from './local-transport';
import { Member } from './member';
import { otherVersion, PROTOCOL_VERSION, versionOfMember, type Status } from './message';
import type { BarrierPlan } from './plan';
import type { Transport, TransportListener } from './transport';

// A member that is alive but frozen never answers a newcomer. It holds presents, but not the joining.
const ANSWER_PATIENCE_MS = 2000;

/** One swapchain's place in a group, in the worker: it joins a Member to its gate, its transport and the clock. */
export class Membership implements Listener, TransportListener {
  readonly #member: Member;
  readonly #id = newId();
  #transport: Transport | undefined;
  /** Statuses that came before the member had started. */
  #early: (() => void)[] | undefined = [];
  #onJoined: (() => void) | undefined;
  #cancelWatchdog: (() => void) | undefined;
  #leaving: Promise<void> | undefined;

  constructor(
    name: string,
    private readonly plan: BarrierPlan,
    private readonly gate: number,
    private readonly report: (notice: BarrierNotice) => void,
  ) {
    this.#member = new Member(name, plan, {
      send: (status, to) => this.#transport?.send(status, to),
      pass: (outcome) => {
        call('passGate', gate, outcome);
        this.#restartWatchdog();
      },
      notify: (notice) => {
        this.onNotice(notice);
      },
    });
    listen(this.#id, this);
    call('attachGate', gate, this.#id);
  }

  onEvent(event: NativeEvent): void {
    if (event.kind === 'GateGone') void this.leave('drop');
    // The driver counts a hardware member's presents itself.
    if (event.kind !== 'GateReached' || this.plan.mechanism !== 'software') return;
    // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- an event's fields are plain numbers
    const vote: Vote = event.vote;
    this.#act(() => {
      this.#member.arrive(vote);
    });
  }

  /** Settles once the member is in the group, or has reported that it failed. */
  async join(): Promise<void> {
    const { group, url } = this.plan;
    const { name } = this.#member;
    try {
      const transport: Transport = url
        ? new (await import('./redis-transport.js')).RedisTransport(url, group, name, this)
        : new LocalTransport(group, name, this);
      this.#transport = transport;
      const present = await transport.open();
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
    call('endGate', this.gate, held === 'pass');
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
    // The gate stays shut until the JS thread has heard, or its frames could end without the error.
    if (notice.type === 'failed') void this.#quitGroup();
    else if (notice.type === 'reconnected')
      this.#act(() => {
        this.#member.rejoin();
      });
    // A newcomer gets the whole timeout for its first frame.
    else if (notice.type === 'joined') this.#restartWatchdog();
  }

  #quitGroup(): Promise<void> {
    if (this.#leaving) return this.#leaving;
    this.#cancelWatchdog?.();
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
    if (member.phase === 'in') {
      this.#onJoined?.();
      this.#onJoined = undefined;
      if (this.plan.mechanism === 'hardware' && member.complete) call('endGate', this.gate, true);
    }
    const { timeoutMs } = this.plan;
    if (timeoutMs === undefined || this.#cancelWatchdog || member.holding === 0 || !member.complete) return;
    const drop = (): void => {
      this.#cancelWatchdog = undefined;
      this.#act(() => {
        member.dropSilent();
      });
    };
    this.#cancelWatchdog = startTimeout(timeoutMs / 2, () => {
      member.callRoll();
      this.#cancelWatchdog = startTimeout(timeoutMs / 2, drop);
    });
  }

  /** The next review starts it again if a present is still held. */
  #restartWatchdog(): void {
    this.#cancelWatchdog?.();
    this.#cancelWatchdog = undefined;
  }
}
