import { EventField, EventKind } from './numbers';

/** These wake JavaScript only if they report a failure, or were asked for with `wakeFor`. Else they come with the next that does. */
export const Wake = {
  acquired: 1 << EventKind.Acquired,
  queued: 1 << EventKind.Queued,
  rendered: 1 << EventKind.Rendered,
  released: 1 << EventKind.Released,
} as const;

/** One object is refilled for every event, so a handler must copy what it keeps. */
export class NativeEvent {
  kind = EventKind.Acquired;
  target = 0;
  subject = 0;
  code = 0;
  a = 0;
  b = 0;
  c = 0;
  /** Nanoseconds since the channel's epoch, or NaN if not observed. */
  time = NaN;
  otherTime = NaN;
  bytes: Uint8Array | undefined;

  read(records: Float64Array, at: number, bytes: Uint8Array | undefined): void {
    // eslint-disable-next-line @typescript-eslint/no-unsafe-enum-assignment -- the addon writes only these
    this.kind = records[at + EventField.Kind]!;
    this.target = records[at + EventField.Target]!;
    this.subject = records[at + EventField.Subject]!;
    this.code = records[at + EventField.Code]!;
    this.a = records[at + EventField.A]!;
    this.b = records[at + EventField.B]!;
    this.c = records[at + EventField.C]!;
    this.time = records[at + EventField.Time]!;
    this.otherTime = records[at + EventField.OtherTime]!;
    this.bytes = bytes;
  }
}
