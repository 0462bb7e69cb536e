import { randomBytes } from 'node:crypto';
import { hostname } from 'node:os';
import { isDeepStrictEqual } from 'node:util';
import { exhaustionIn, VulkanError } from '../errors';
import { call } from '../native/channel';
import { within } from '../support/deadline';
import { warn } from '../support/text';
import type { BarrierEvent, HardwareRefused } from './events';
import { PROTOCOL_VERSION } from './message';
import { Forecast } from './outlook';
import type { BarrierPlan } from './plan';
import { joinInWorker, tellWorker } from './worker-link';

const LEAVE_PATIENCE_MS = 300;

function newMemberName(): string {
  const [host = ''] = /^[\w-]{1,16}/.exec(hostname()) ?? [];
  return `${host}-${process.pid}-${randomBytes(4).toString('hex')}.v${PROTOCOL_VERSION}`;
}

/**
 * A swapchain's membership, as the JS thread sees it. Hardware members join a group too, though
 * only so that `members` can count them and a mix of mechanisms is found out.
 */
export class Barrier {
  readonly member = newMemberName();
  readonly joined: Promise<void>;
  readonly forecast: Forecast;
  readonly #serialBefore: number;
  readonly #left: Promise<void>;
  #leaving: Promise<void> | undefined;

  constructor(
    swapchain: { id: number; lastSerial: number },
    readonly plan: BarrierPlan,
    emit: (event: BarrierEvent | HardwareRefused) => void,
  ) {
    const gate = call('addGate', swapchain.id);
    this.forecast = new Forecast((this.#serialBefore = swapchain.lastSerial), plan.mechanism === 'hardware');
    let onLeft: () => void;
    this.#left = new Promise((resolve) => (onLeft = resolve));
    this.joined = new Promise((resolve, reject) => {
      let joined = false;
      joinInWorker(this.member, { plan, gate, memory: this.forecast.outlook.memory }, (report) => {
        if ('done' in report) {
          if (report.done === 'leave') onLeft();
          joined = true;
          resolve();
        } else if (report.notice.type === 'warning') {
          warn('BARRIER', report.notice.message);
        } else if ('message' in report.notice) {
          const { type, message } = report.notice;
          const error =
            (type === 'failed' ? exhaustionIn(message) : undefined) ??
            new VulkanError('ERR_VK_BARRIER', message);
          if (!joined && type === 'failed') reject(error);
          else emit({ type, error });
          if (type === 'failed') void this.leave('drop');
        } else {
          emit(report.notice);
        }
      });
    });
  }

  get mechanism(): 'VK_NV_present_barrier' | 'software' {
    return this.plan.mechanism === 'hardware' ? 'VK_NV_present_barrier' : 'software';
  }

  follows(plan: BarrierPlan): boolean {
    // Asking again for what has been refused changes nothing.
    const fallen = this.plan.fellBack && plan.mayFallBack ? { mechanism: 'software', fellBack: true } : {};
    return isDeepStrictEqual({ ...plan, ...fallen }, this.plan);
  }

  /** The driver's barrier tells nothing, so its members count their sets by what has been shown. */
  onPresented(serial: number): void {
    if (this.plan.mechanism === 'hardware' && serial > this.#serialBefore)
      tellWorker({ member: this.member, shown: serial });
  }

  /** `held` says what becomes of presents that are still held. It is quick, and never rejects. */
  leave(held: 'pass' | 'drop'): Promise<void> {
    if (!this.#leaving) tellWorker({ member: this.member, leave: held });
    return (this.#leaving ??= within(this.#left, LEAVE_PATIENCE_MS, () => undefined));
  }
}
