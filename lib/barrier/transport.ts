import type { BarrierNotice } from './events';
import type { Status } from './message';

/** How members of a group find and reach each other. Messages from one sender keep their order. */
export interface Transport {
  /** Starts receiving, and only then looks who is there, so that of two newcomers one sees the other. */
  open(): Promise<string[]>;
  send(status: Status, to: string[]): void;
  close(): Promise<void>;
}

export interface TransportListener {
  onStatus(status: Status): void;
  onGone(member: string): void;
  /** Messages may have been lost, so the member should repeat its status. */
  onHeartbeat(): void;
  onNotice(notice: BarrierNotice): void;
}
