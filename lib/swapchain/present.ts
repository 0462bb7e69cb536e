import { call } from '../native/channel';
import { VkPresentMode } from '../native/vulkan';
import type { Frame } from './frame';
import type { Entry } from './ledger';
import { Presentation } from './presentation';

interface Batch {
  args: (number | bigint | boolean)[];
  entries: Entry[];
}

/** Presents frames of different swapchains of one device. If it throws, every frame can still be presented. */
export function presentFrames(
  frames: readonly Frame[],
  givenIds: readonly unknown[],
  capture: boolean,
): Presentation[] {
  const ids = frames.map((frame, index) => {
    frame.heldId();
    return frame.engine.ledger.checkId(givenIds[index], frames.length > 1 ? `ids[${index}]` : 'id');
  });
  if (capture) for (const frame of frames) call('capture', frame.engine.id, frame.slot);

  const batches = new Map<number, Batch>();
  const presentations = frames.map((frame, index) => {
    const { engine } = frame;
    const mode = engine.chain.settings.mode;
    const entry = engine.ledger.add(
      ids[index]!,
      frame.generation,
      mode === 'fifo' || mode === 'fifo-relaxed',
      capture ? frame : undefined,
    );
    const key = engine.settings.batchKey;
    const batch = batches.get(key) ?? { args: [], entries: [] };
    batches.set(key, batch);
    batch.args.push(
      engine.id,
      frame.slot,
      entry.serial,
      entry.id,
      VkPresentMode[mode],
      engine.supply.claimPrefetch(),
    );
    batch.entries.push(entry);
    return new Presentation(engine.ledger, entry);
  });

  for (const { args, entries } of batches.values()) {
    const time = call('present', ...args);
    for (const entry of entries) entry.presentAt = time;
  }
  for (const frame of frames) frame.letGo('presented');
  return presentations;
}
