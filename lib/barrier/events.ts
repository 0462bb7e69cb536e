import type { VulkanError } from '../errors';

/** What a swapchain's `'barrier'` event carries. `member` is some swapchain's `barrierMember`. */
export type BarrierEvent =
  /** Another member has joined or come back, or has closed, exited or been killed. */
  | { type: 'joined' | 'left'; member: string }
  /** A member, perhaps this one, was silent past a `timeoutMs`. It rejoins with its next present. */
  | { type: 'dropped'; member: string }
  /** The connection to Redis has broken, or is back. Presents are held in between. */
  | { type: 'disconnected' | 'reconnected' }
  /** Something sent a message that made no sense. It was ignored, and the group goes on. */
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
  | { type: 'error' | 'failed'; message: string };
