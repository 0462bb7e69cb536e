import type { VulkanError } from '../errors';
import { warn } from '../support/text';

/** What a swapchain's `'barrier'` event carries. `member` is some swapchain's `barrierMember`. */
export type BarrierEvent =
  /** Another member has joined or come back, or has closed, exited or been killed. */
  | { type: 'joined' | 'left'; member: string }
  /** A member, perhaps this one, was silent past a `timeoutMs`, or has lost its lease on Redis. It rejoins with its next present. */
  | { type: 'dropped'; member: string }
  /** The connection to Redis has broken, or is back. Presents are held in between, or with `timeoutMs` run free. */
  | { type: 'disconnected' | 'reconnected' }
  /** A set has been held for 2 s, for these `members`, and for `missing` more that have yet to join. Without a listener it is a warning. */
  | { type: 'waiting'; members: string[]; missing: number }
  /** Something sent a message that made no sense, or Redis refuses this member for now. The member goes on. */
  | { type: 'error'; error: VulkanError }
  /** This swapchain is out of the barrier, and refuses frames until `configure({ barrier })` is called. */
  | { type: 'failed'; error: VulkanError };

/** @internal A member of the group has had to leave the driver's barrier, so all must. */
export interface HardwareRefused {
  type: 'hardware-refused';
}

/** @internal An event as it leaves the worker. */
export type BarrierNotice =
  | Exclude<BarrierEvent, { error: VulkanError }>
  | HardwareRefused
  | { type: 'warning'; message: string }
  | { type: 'error' | 'failed'; message: string };

/** @internal */
export function warnOfWaiting({ members, missing }: { members: string[]; missing: number }): void {
  const awaited = missing > 0 ? [...members, `${missing} more to join`] : members;
  warn(
    'BARRIER',
    `A frame has been held for 2 s, waiting for ${awaited.join(', ') || 'the group'}. With barrier.timeoutMs it would go on without them.`,
  );
}
