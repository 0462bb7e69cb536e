// What native threads tell JavaScript. scripts/share-numbers.mjs makes a C++ struct of each row.

/** A `time` counts nanoseconds from the channel's epoch, and is NaN if it was not observed. A `result` is a VkResult. */
export const EVENTS = {
  /** NOT_READY is for a prefetch that found no image. */
  Acquired: { slot: 'count', result: 'int' },
  /** `status` is a PRESENT_STATUSES index, for a frame that was withdrawn. `suboptimal` is the acquire's word or the present's. */
  Queued: {
    serial: 'count',
    result: 'int',
    status: 'int',
    suboptimal: 'flag',
    calledAt: 'time',
    returnedAt: 'time',
  },
  Rendered: { serial: 'count', time: 'time' },
  /** Every present up to this one is released. */
  Released: { serial: 'count', time: 'time' },
  /** `source` is a TIME_SOURCES index. */
  Presented: {
    serial: 'count',
    result: 'int',
    status: 'int',
    source: 'int',
    refresh: 'int',
    time: 'time',
    observedAt: 'time',
  },
  /** Which ways of following a present work now. */
  WaitChanged: { driverWorks: 'flag', compositorWorks: 'flag' },
  ScheduleFellBack: {},
  /** A frame was given up, since an image that it draws was not ready in time. */
  ProducerTimedOut: {},
  /** No frame reads the image any more. */
  ImageFreed: {},
  /** The time that was given to `setAlarm` has come. */
  Alarm: {},
  /** Its bytes are the pixels. */
  Captured: { serial: 'count' },
  DeviceLost: { result: 'int' },
  /** A display may have come or gone. */
  Hotplug: {},
  /** Its bytes are the id, a newline and the message. */
  Validation: { isError: 'flag', layerVersion: 'count', inWait2: 'flag', freeingFenced: 'flag' },
  /** `scale` counts in parts of SCALE_ONE. */
  WindowResized: { width: 'int', height: 'int', scale: 'int', fullscreen: 'flag', maximized: 'flag' },
  WindowCloseRequested: {},
  WindowLost: {},
  WindowExposed: {},
  /** Its monitor has gone from SDR to HDR, or back. */
  WindowMonitorChanged: {},
  /** There is something for `takeInput`. */
  WindowInput: {},
  /** One more present waits at the gate, with this Vote. `set` is the one that it was drawn for, or -1. */
  GateReached: { vote: 'int', serial: 'count', set: 'int', timeUs: 'int' },
  GateGone: {},
} as const;

type Table = typeof EVENTS;
export type EventOf<Kind extends keyof Table> = {
  readonly kind: Kind;
  readonly bytes: Uint8Array | undefined;
} & {
  readonly [Field in keyof Table[Kind]]: Table[Kind][Field] extends 'flag' ? boolean : number;
};
/** A view of a record that the next event overwrites, so a handler must copy what it keeps. */
export type NativeEvent = { [Kind in keyof Table]: EventOf<Kind> }[keyof Table];

const KINDS = Object.keys(EVENTS) as (keyof Table)[];

/** These wake JavaScript only if they report a failure, or were asked for with `wakeFor`. Else they come with the next that does. */
export const Wake = {
  acquired: 1 << KINDS.indexOf('Acquired'),
  queued: 1 << KINDS.indexOf('Queued'),
  rendered: 1 << KINDS.indexOf('Rendered'),
  released: 1 << KINDS.indexOf('Released'),
} as const;

/** A record has the kind, the target, and then the fields. */
export const RECORD_LENGTH =
  2 + Math.max(...Object.values(EVENTS).map((fields) => Object.keys(fields).length));
export const records = new Float64Array(RECORD_LENGTH * 256);
const cursor: { at: number; bytes: Uint8Array | undefined } = { at: 0, bytes: undefined };

const VIEWS = KINDS.map((kind) => {
  const fields = Object.entries(EVENTS[kind]).map(([name, type], index): [string, PropertyDescriptor] => [
    name,
    {
      get:
        type === 'flag' ? () => records[cursor.at + 2 + index] === 1 : () => records[cursor.at + 2 + index],
    },
  ]);
  const getters = { ...Object.fromEntries(fields), bytes: { get: () => cursor.bytes } };
  return Object.assign(Object.create(Object.defineProperties({}, getters)) as object, {
    kind,
  }) as NativeEvent;
});

export const targetOf = (index: number): number => records[index * RECORD_LENGTH + 1]!;

export function eventAt(index: number, bytes: Uint8Array | undefined): NativeEvent {
  cursor.at = index * RECORD_LENGTH;
  cursor.bytes = bytes;
  return VIEWS[records[cursor.at]!]!;
}
