// What passes between a page and its worker.
import type { MessagePort } from 'node:worker_threads';

export interface Start {
  url: string;
  isModule: boolean;
  questions: MessagePort;
  /** Counts the replies, for a worker that blocks on one. */
  replied: Int32Array;
}

export interface Question {
  id: number;
  kind: 'script' | 'fetch' | 'bitmap';
  args: unknown[];
}

export interface Reply {
  id: number;
  value?: unknown;
  error?: string;
}

export const isRemote = (address: string): boolean =>
  URL.canParse(address) && /^https?:$/.test(new URL(address).protocol);

const isBitmap = (value: unknown): boolean =>
  (value as { isImageBitmap?: unknown } | null)?.isImageBitmap === true;

/** A bitmap is copied, since the runtime cannot transfer one. */
export function transfersOf(given: unknown): unknown[] {
  const list = Array.isArray(given)
    ? given
    : ((given as { transfer?: unknown[] } | undefined)?.transfer ?? []);
  return list.filter((each) => !isBitmap(each));
}

/** Gives the bitmaps in a message their class again. */
export function revive(value: unknown, make: (pixels: object) => object, depth = 4): unknown {
  if (isBitmap(value)) return make(value as object);
  if (depth > 0 && (Array.isArray(value) || (value as object | null)?.constructor === Object))
    for (const [name, each] of Object.entries(value as object))
      Reflect.set(value as object, name, revive(each, make, depth - 1));
  return value;
}
