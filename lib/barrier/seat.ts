import { messageOf } from '../errors';
import type { BarrierPlan } from './barrier';
import type { BarrierNotice } from './events';
import { Gate } from './gate';
import { LocalTransport } from './local-transport';
import { Member } from './member';
import type { Status } from './message';
import type { Transport, TransportListener } from './transport';

// A member that is alive but frozen never answers a newcomer. It holds presents, but not the joining.
const ANSWER_PATIENCE_MS = 2000;

/** One swapchain's place in a group, in the worker: it joins a Member to its gate, its transport and the clock. */
export class Seat implements TransportListener {
  readonly #member: Member;
  readonly #gate: Gate;
  #transport: Transport | undefined;
  /** Statuses that came before the member had started. */
  #early: (() => void)[] | undefined = [];
  #onJoined: (() => void) | undefined;
  #opened = false;
  #watchdog: NodeJS.Timeout | undefined;
  #leaving: Promise<void> | undefined;

  constructor(
    name: string,
    private readonly plan: BarrierPlan,
    gateFd: number,
    private readonly report: (notice: BarrierNotice) => void,
  ) {
    this.#member = new Member(name, plan.mechanism, plan.members, {
      send: (status, to) => this.#transport?.send(status, to),
      ring: (member, ticket) => this.#transport?.ring?.(member, ticket) ?? false,
      pass: (count) => {
        this.#gate.pass(count);
        this.#restartWatchdog();
      },
      notify: (notice) => {
        this.onNotice(notice);
      },
    });
    this.#gate = new Gate(
      gateFd,
      (count) => {
        // The driver counts a hardware member's presents itself.
        if (plan.mechanism === 'software')
          this.#act(() => {
            this.#member.arrive(count);
          });
      },
      () => void this.leave('drop'),
    );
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
      if (transport.bellPath) this.#gate.hangBell(transport.bellPath);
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
    if (held === 'pass') this.#gate.open();
    this.#gate.close();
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
    clearTimeout(this.#watchdog);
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
      if (this.plan.mechanism === 'hardware' && member.complete && !this.#opened) this.#gate.open();
      this.#opened ||= member.complete;
    }
    const { timeoutMs } = this.plan;
    if (timeoutMs === undefined || this.#watchdog || member.holding === 0 || !member.complete) return;
    const drop = (): void => {
      this.#watchdog = undefined;
      this.#act(() => {
        member.dropSilent();
      });
    };
    this.#watchdog = setTimeout(() => {
      member.callRoll();
      this.#watchdog = setTimeout(drop, timeoutMs / 2);
    }, timeoutMs / 2);
  }

  /** The next review starts it again if a present is still held. */
  #restartWatchdog(): void {
    clearTimeout(this.#watchdog);
    this.#watchdog = undefined;
  }
}
