import { call } from '../native/channel';
import type { Presentation } from '../presents/presentation';
import type { PresentRecord } from '../presents/record';
import type { Size } from '../support/size';

/** A present that its swapchain has taken note of, and that has yet to reach the addon. */
export interface StagedPresent {
  record: PresentRecord;
  presentation: Presentation;
  mode: number;
  acquireNext: boolean;
}

/** What presenting needs of a swapchain. */
export interface PresentDestination {
  readonly id: number;
  /** Frames can share a vkQueuePresentKHR when their swapchains have the same key. */
  readonly batchKey: number;
  /** The id that a present would get. Throws if it may not have it, and changes nothing. */
  checkId(given: unknown, name: string): bigint;
  stage(id: bigint, generation: number, capture: Size | undefined): StagedPresent;
}

/** What presenting needs of a frame. */
interface Presentable extends Size {
  readonly owner: PresentDestination;
  readonly slot: number;
  readonly generation: number;
  heldId(): number;
  letGo(state: 'presented'): void;
}

interface Batch {
  key: number;
  args: (number | bigint | boolean)[];
  records: PresentRecord[];
}

/** Presents frames of different swapchains of one device. If it throws, every frame can still be presented. */
export function presentFrames(
  frames: readonly Presentable[],
  givenIds: readonly unknown[],
  capture: boolean,
): Presentation[] {
  const ids = frames.map((frame, index) => {
    frame.heldId();
    return frame.owner.checkId(givenIds[index], frames.length > 1 ? `ids[${index}]` : 'id');
  });
  if (capture) for (const frame of frames) call('capture', frame.owner.id, frame.slot);

  const batches: Batch[] = [];
  const presentations = frames.map((frame, index) => {
    const { owner, slot, generation } = frame;
    const { record, presentation, mode, acquireNext } = owner.stage(
      ids[index]!,
      generation,
      capture ? frame : undefined,
    );
    const key = owner.batchKey;
    let batch = batches.find((each) => each.key === key);
    if (!batch) batches.push((batch = { key, args: [], records: [] }));
    batch.args.push(owner.id, slot, record.serial, record.id, mode, acquireNext);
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
