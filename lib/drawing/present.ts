import type { PixelFormat } from '../colour/formats';
import { limits } from '../limits';
import { call, fromHrtime } from '../native/channel';
import type { Presentation } from '../presents/presentation';
import type { FrameStart, PresentRecord } from '../presents/record';
import * as check from '../support/checks';
import type { Size } from '../support/size';

/** As in native/present/schedule.h. */
export interface Schedule {
  at: number;
  unsafeLead: number;
  byDriver: boolean;
}

/** A present that its swapchain has taken note of, and that has yet to reach the addon. */
export interface StagedPresent {
  record: PresentRecord;
  presentation: Presentation;
  mode: number;
  acquireNext: boolean;
  schedule: Schedule;
}

/** What presenting needs of a swapchain. */
export interface PresentDestination {
  readonly id: number;
  /** Frames can share a vkQueuePresentKHR when their swapchains have the same key. */
  readonly batchKey: number;
  /** The id that a present would get. Throws if it may not have it, and changes nothing. */
  checkId(given: unknown, name: string): bigint;
  /** `at` is NaN for a frame that is not timed. */
  stage(id: bigint, frame: Presentable, capture: boolean, at: number): StagedPresent;
}

/** What presenting needs of a frame. */
export interface Presentable extends Size {
  readonly owner: PresentDestination;
  readonly format: PixelFormat;
  readonly slot: number;
  readonly generation: number;
  readonly start: FrameStart;
  heldId(): number;
  letGo(state: 'presented'): void;
}

interface Batch {
  key: number;
  args: (number | bigint | boolean)[];
  records: PresentRecord[];
}

/** The time on the addon's clock. One that is long past is brought within the addon's range. */
export function checkPresentTime(atNs: unknown): number {
  if (typeof atNs !== 'bigint')
    throw check.typeError('a bigint, as from process.hrtime.bigint(),', 'atNs', atNs);
  const [at, now] = [fromHrtime(atNs), call('elapsed')];
  if (at - now <= limits.presentAheadMs * 1e6) return Math.max(at, now - 1e9);
  throw check.rangeError(
    `a time at most ${limits.presentAheadMs / 1000} s after process.hrtime.bigint()`,
    'atNs',
    atNs,
  );
}

/** Presents frames of different swapchains of one device. If it throws, every frame can still be presented. */
export function presentFrames(
  frames: readonly Presentable[],
  givenIds: readonly unknown[],
  capture: boolean,
  at = NaN,
): Presentation[] {
  const ids = frames.map((frame, index) => {
    frame.heldId();
    return frame.owner.checkId(givenIds[index], frames.length > 1 ? `ids[${index}]` : 'id');
  });
  if (capture) for (const frame of frames) call('capture', frame.owner.id, frame.slot);

  const batches: Batch[] = [];
  const presentations = frames.map((frame, index) => {
    const { owner, slot } = frame;
    const { record, presentation, mode, acquireNext, schedule } = owner.stage(
      ids[index]!,
      frame,
      capture,
      at,
    );
    const key = owner.batchKey;
    let batch = batches.find((each) => each.key === key);
    if (!batch) batches.push((batch = { key, args: [], records: [] }));
    batch.args.push(owner.id, slot, record.serial, record.id, mode, acquireNext);
    batch.args.push(schedule.at, schedule.unsafeLead, schedule.byDriver);
    batch.records.push(record);
    return presentation;
  });

  for (const { args, records } of batches) {
    const time = call('present', ...args);
    for (const record of records) record.presentAt = time;
  }
  for (const frame of frames) frame.letGo('presented');
  return presentations;
}
