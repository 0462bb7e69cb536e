// The loads and timers that a page has begun. Their callbacks will want the globals.
import { finished } from 'node:stream/promises';

type Timer = Partial<NodeJS.Timeout> & { _destroyed?: boolean };

const unfinished = new Set<object>();
/** By their numbers, which clear them too. The runtime holds those that can still fire. */
const timers = new Map<number, WeakRef<Timer> | undefined>();
const collected = new FinalizationRegistry<number>((id) => timers.delete(id));
/** What each of the proxies below stands for, so that one that was left behind is not wrapped again. */
const wrapped = new WeakMap<object, () => unknown>();

function wrap(
  name: string,
  apply: (call: (args: unknown[]) => unknown, args: unknown[]) => unknown,
): unknown {
  const found = Reflect.get(globalThis, name) as () => unknown;
  // A test's fake is the test's to take away, and its timers end with it.
  if ('clock' in found) return found;
  const plain = wrapped.get(found) ?? found;
  const proxy = new Proxy(plain, {
    apply: (_, self, args: unknown[]) => apply((passed) => Reflect.apply(plain, self, passed), args),
  });
  wrapped.set(proxy, plain);
  return proxy;
}

const counting = (name: 'setTimeout' | 'setInterval'): unknown =>
  wrap(name, (call, [callback, ...rest]) => {
    if (typeof callback !== 'function') return call([callback, ...rest]);
    function run(this: unknown, ...args: unknown[]): void {
      if (name === 'setTimeout') timers.delete(id);
      Reflect.apply(callback as () => void, this, args);
    }
    const timer = call([run, ...rest]) as Timer | number;
    const id = Number(timer);
    timers.set(id, typeof timer === 'object' ? new WeakRef(timer) : undefined);
    if (typeof timer === 'object') collected.register(timer, id);
    return timer;
  });

const forgetting = (name: 'clearTimeout' | 'clearInterval'): unknown =>
  wrap(name, (call, args) => {
    timers.delete(Number(args[0]));
    return call(args);
  });

// Libraries keep timers for themselves that do not hold the process, and are not the page's.
const holds = (work: Timer | undefined): boolean =>
  work !== undefined && !work._destroyed && (work.hasRef?.() ?? true);

export const pending = {
  get any(): boolean {
    return (
      [...unfinished].some(holds) || [...timers.values()].some((timer) => !timer || holds(timer.deref()))
    );
  },

  async during<T>(load: Promise<T>): Promise<T> {
    unfinished.add(load);
    try {
      return await load;
    } finally {
      unfinished.delete(load);
    }
  },

  /** A body counts only while it is being read, since it may never be. */
  whileRead(body: ReadableStream): void {
    const kept = new WeakRef(body);
    const entry = { hasRef: () => kept.deref()?.locked ?? false };
    unfinished.add(entry);
    const forget = (): boolean => unfinished.delete(entry);
    finished(body as unknown as NodeJS.ReadableStream).then(forget, forget);
  },

  /** For a request or a reader that has been started. */
  untilLoadEnd(loader: EventTarget): void {
    unfinished.add(loader);
    loader.addEventListener('loadend', () => unfinished.delete(loader), { once: true });
  },

  /** The runtime's own, with a count kept. */
  timers(): object {
    unfinished.clear();
    timers.clear();
    return {
      setTimeout: counting('setTimeout'),
      setInterval: counting('setInterval'),
      clearTimeout: forgetting('clearTimeout'),
      clearInterval: forgetting('clearInterval'),
    };
  },
};
