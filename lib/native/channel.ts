// The connection to the addon: calls going down, and replies and events coming up.
import { errorFromNative } from '../errors';
import type { Addon, Calls, Requests } from './addon';
import { hrtimeOffset } from './clock';
import { eventAt, records, targetOf, type NativeEvent } from './events';
import { atExit } from './exit';
import { loadAddon } from './load';

export interface Listener {
  onEvent(event: NativeEvent): void;
  /** Follows each run of events for this listener. */
  afterEvents?(): void;
}

interface Reply {
  error: unknown;
  value: unknown;
}

// Weak, so that an object that nobody uses and that has nothing pending can be collected.
const listeners = new Map<number, WeakRef<Listener>>();
const replies = new Map<number, (reply: Reply) => void>();
const busy = new Set<object>();
let addon: Addon | undefined;
let epoch = 0n;
let lastId = 0;

function onEvents(count: number, bytes: Uint8Array | undefined): void {
  let listener: Listener | undefined;
  for (let i = 0, target = 0; i < count; i++) {
    if (targetOf(i) !== target) {
      listener?.afterEvents?.();
      listener = listeners.get((target = targetOf(i)))?.deref();
    }
    listener?.onEvent(eventAt(i, bytes));
  }
  listener?.afterEvents?.();
  // The view must not keep a capture alive.
  if (bytes) eventAt(0, undefined);
}

function connected(): Addon {
  if (addon) return addon;
  const loaded = loadAddon();
  epoch = loaded.connect(records, onEvents, (request, error, value) =>
    replies.get(request)?.({ error, value }),
  );
  epoch += hrtimeOffset(() => loaded.now());
  atExit(() => {
    loaded.shutDown();
  });
  return (addon = loaded);
}

/** Hands out what native threads have posted so far, without waiting to be woken. Says whether there was any. */
export function deliverNow(): boolean {
  return addon?.deliver() ?? false;
}

export function newId(): number {
  return ++lastId;
}

export function listen(id: number, listener: Listener): void {
  listeners.set(id, new WeakRef(listener));
}

export function stopListening(id: number): void {
  listeners.delete(id);
}

/** While anything is busy the process stays alive, and what is busy is not collected. */
export function setBusy(owner: object, isBusy: boolean): void {
  const before = busy.size > 0;
  if (isBusy) busy.add(owner);
  else busy.delete(owner);
  if (busy.size > 0 !== before) connected().keepAlive(!before);
}

/** Puts an event's time on the clock of `process.hrtime.bigint()`. */
export function toHrtime(time: number): bigint | null {
  return Number.isNaN(time) ? null : epoch + BigInt(Math.round(time));
}

export function fromHrtime(time: bigint): number {
  return Number(time - epoch);
}

export function call<Name extends keyof Calls>(
  name: Name,
  ...args: Parameters<Calls[Name]>
): ReturnType<Calls[Name]> {
  try {
    return (connected()[name] as (...args: unknown[]) => ReturnType<Calls[Name]>)(...args);
  } catch (error) {
    throw errorFromNative(error);
  }
}

/** A request may never be answered, so it does not keep the process alive: its caller's timer does. */
export async function request<Name extends keyof Requests>(
  name: Name,
  ...args: Parameters<Requests[Name]>
): Promise<ReturnType<Requests[Name]>> {
  const id = newId();
  try {
    const { error, value } = await new Promise<Reply>((resolve) => {
      replies.set(id, resolve);
      (connected()[name] as (...args: unknown[]) => void)(id, ...args);
    });
    if (error) throw error as Error;
    return value as ReturnType<Requests[Name]>;
  } catch (error) {
    throw errorFromNative(error);
  } finally {
    replies.delete(id);
  }
}
