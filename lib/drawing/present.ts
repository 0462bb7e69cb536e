import type { Place } from '../barrier/outlook';
import type { PixelFormat } from '../colour/formats';
import { limits } from '../limits';
import { call, fromHrtime } from '../native/channel';
import { PresentField } from '../native/numbers';
import type { Presentation } from '../presents/presentation';
import type { FrameStart, PresentRecord } from '../presents/record';
import * as check from '../support/checks';
import type { Size } from '../support/size';

/** As in native/present/request.h. */
export interface Schedule {
  at: number;
  unsafeLead: number;
  byDriver: boolean;
  contested: boolean;
}

/** A present that its swapchain has taken note of, and that has yet to reach the addon. */
export interface StagedPresent {
  frame: Presentable;
  record: PresentRecord;
  presentation: Presentation;
  mode: number;
  prefetch: boolean;
  /** The only one in which it may be shown. */
  place: Place | undefined;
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
  /** Its place in a barrier, if the caller has drawn by that. */
  readonly pinned: Place | undefined;
  heldId(): number;
  letGo(state: 'presented'): void;
}

const fields = new Float64Array(limits.swapchainsPerDevice * PresentField.Count);
const wideFields = new BigUint64Array(fields.buffer);

/** Makes one vkQueuePresentKHR of them. */
function send(batch: readonly StagedPresent[]): void {
  let at = 0;
  for (const { frame, record, mode, prefetch, place, schedule } of batch) {
    fields[at + PresentField.Swapchain] = frame.owner.id;
    fields[at + PresentField.Slot] = frame.slot;
    fields[at + PresentField.Serial] = record.serial;
    wideFields[at + PresentField.Id] = record.id;
    fields[at + PresentField.Mode] = mode;
    fields[at + PresentField.Prefetch] = Number(prefetch);
    fields[at + PresentField.Set] = place?.set ?? -1;
    fields[at + PresentField.SetTimeUs] = place?.timeUs ?? 0;
    fields[at + PresentField.At] = schedule.at;
    fields[at + PresentField.UnsafeLead] = schedule.unsafeLead;
    fields[at + PresentField.ByDriver] = Number(schedule.byDriver);
    fields[at + PresentField.Contested] = Number(schedule.contested);
    at += PresentField.Count;
  }
  const time = call('present', fields, batch.length);
  for (const { record } of batch) record.presentAt = time;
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

  const staged = frames.map((frame, index) => frame.owner.stage(ids[index]!, frame, capture, at));
  if (staged.length === 1) send(staged);
  else
    for (const key of new Set(frames.map(({ owner }) => owner.batchKey)))
      send(staged.filter(({ frame }) => frame.owner.batchKey === key));
  for (const frame of frames) frame.letGo('presented');
  return staged.map(({ presentation }) => presentation);
}
