// What the JS thread and the barrier's worker say to each other.
import type { BarrierNotice } from './events';
import type { BarrierPlan } from './plan';

export interface Entry {
  plan: BarrierPlan;
  gate: number;
  /** Of an Outlook. */
  memory: SharedArrayBuffer;
}

export type Command = { member: string } & ({ join: Entry } | { shown: number } | { leave: 'pass' | 'drop' });
export type Report = { member: string } & ({ done: 'join' | 'leave' } | { notice: BarrierNotice });
