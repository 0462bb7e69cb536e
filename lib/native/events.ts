/** Mirrors native/core/events.h. Each line names the fields that the kind uses. */
export enum EventKind {
  /** subject: the slot. code: the acquire's result, NOT_READY for a prefetch that found no image. */
  Acquired,
  /** subject: the serial. code: the present's result. otherTime and time: the call's start and end. */
  Queued,
  /** subject: the serial. time. */
  Rendered,
  /** subject: the serial up to which all is released. time. */
  Released,
  /** subject: the serial. code. a: the source. b: replaced. c: the refresh period. time. otherTime: when it was learnt. */
  Presented,
  WaitFellBack,
  ScheduleFellBack,
  /** The time that was given to `setAlarm` has come. */
  Alarm,
  /** subject: the serial. bytes: the pixels. */
  Captured,
  /** code: the result that showed it. */
  DeviceLost,
  /** a: whether it is an error. b: whether a vkWaitForPresent2KHR was under way. bytes: the id, a newline and the message. */
  Validation,
  /** subject: fullscreen. a, b: the size. c: the scale, in 120ths. */
  WindowResized,
  WindowCloseRequested,
  WindowLost,
  WindowExposed,
  /** There is something for `takeInput`. */
  WindowInput,
  /** subject: how many more presents wait at the gate. */
  GateReached,
  GateGone,
}

/** These wake JavaScript only if they report a failure, or were asked for with `wakeFor`. Else they come with the next that does. */
export const Wake = {
  acquired: 1 << EventKind.Acquired,
  queued: 1 << EventKind.Queued,
  rendered: 1 << EventKind.Rendered,
  released: 1 << EventKind.Released,
} as const;

export const TIME_SOURCES = [null, 'present-timing', 'compositor', 'present-wait', 'queue'] as const;

export const RECORD_LENGTH = 9;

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
    this.kind = records[at]!;
    this.target = records[at + 1]!;
    this.subject = records[at + 2]!;
    this.code = records[at + 3]!;
    this.a = records[at + 4]!;
    this.b = records[at + 5]!;
    this.c = records[at + 6]!;
    this.time = records[at + 7]!;
    this.otherTime = records[at + 8]!;
    this.bytes = bytes;
  }
}
