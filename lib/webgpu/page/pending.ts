// The loads and timers that a page has begun. Their callbacks will want the globals.
import { finished } from 'node:stream/promises';

const unfinished = new Set<unknown>();

function counting(name: 'setTimeout' | 'setInterval'): unknown {
  return new Proxy(globalThis[name], {
    apply(plain, self, [callback, ...rest]: unknown[]): unknown {
      if (typeof callback !== 'function') return Reflect.apply(plain, self, [callback, ...rest]);
      function run(this: unknown, ...args: unknown[]): void {
        if (name === 'setTimeout') unfinished.delete(timer);
        Reflect.apply(callback as () => void, this, args);
      }
      const timer: unknown = Reflect.apply(plain, self, [run, ...rest]);
      unfinished.add(timer);
      return timer;
    },
  });
}

function forgetting(name: 'clearTimeout' | 'clearInterval'): unknown {
  return new Proxy(globalThis[name], {
    apply(plain, self, args: unknown[]): unknown {
      const [given] = args;
      // Node's timers are objects, which may be cleared by their numbers too.
      const isNumber = typeof given === 'number' || typeof given === 'string';
      for (const each of isNumber ? unfinished : [])
        if (Number(each) === Number(given)) unfinished.delete(each);
      unfinished.delete(given);
      return Reflect.apply(plain, self, args);
    },
  });
}

export const pending = {
  get any(): boolean {
    // Libraries keep timers for themselves that do not hold the process, and are not the page's.
    return [...unfinished].some((each) => (each as Partial<NodeJS.Timeout>).hasRef?.() ?? true);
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
    return {
      setTimeout: counting('setTimeout'),
      setInterval: counting('setInterval'),
      clearTimeout: forgetting('clearTimeout'),
      clearInterval: forgetting('clearInterval'),
    };
  },
};
