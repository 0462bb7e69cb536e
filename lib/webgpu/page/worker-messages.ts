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
export function revive(message: unknown, make: (pixels: object) => object): unknown {
  const top: Record<string, unknown> = { message };
  const made = new Map<unknown, object>();
  // It grows as it is walked, and has each object once, however often the message names it.
  const holders = new Set<Record<string, unknown> | unknown[]>([top]);
  for (const holder of holders) {
    const look = (each: unknown, name: string | number): void => {
      if (typeof each !== 'object' || each === null) return;
      if (isBitmap(each)) {
        if (!made.has(each)) made.set(each, make(each));
        Reflect.set(holder, name, made.get(each));
      } else if (Array.isArray(each) || each.constructor === Object) holders.add(each as unknown[]);
    };
    if (Array.isArray(holder)) holder.forEach(look);
    else for (const name of Object.keys(holder)) look(holder[name], name);
  }
  return top.message;
}
