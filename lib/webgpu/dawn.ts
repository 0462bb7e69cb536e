// Where Dawn's binding for Node falls short of a browser.

type Features = Pick<ReadonlySet<string>, 'keys'>;

/** For each instance of Dawn, what ends its promises. */
const eventLoops = new Set<() => void>();
const followed = new WeakSet();

/** Its sets of features have `has` and `keys`, and not all the rest of a set. */
function completeSet(features: Features | undefined): void {
  if (!features) return;
  const prototype = Object.getPrototypeOf(features) as object;
  for (const name of ['forEach', 'values', 'entries', Symbol.iterator] as const) {
    if (name in prototype) continue;
    Object.defineProperty(prototype, name, {
      configurable: true,
      writable: true,
      value(this: Features, ...args: unknown[]): unknown {
        const set = new Set(this.keys());
        return (set[name] as (...args: unknown[]) => unknown)(...args);
      },
    });
  }
}

/**
 * Dawn ends its promises in a callback that it gives to `setImmediate`, when it has none there yet. This
 * learns the callback from a request, since nothing else can wait for a device without the event loop.
 */
function learnEventLoop<T>(request: () => T): T {
  const plain = globalThis.setImmediate;
  if (typeof plain !== 'function') return request();
  globalThis.setImmediate = new Proxy(plain, {
    apply(_, self, args: [() => void]): unknown {
      if (String(args[0]).includes('[native code]')) eventLoops.add(args[0]);
      return Reflect.apply(plain, self, args);
    },
  });
  try {
    return request();
  } finally {
    globalThis.setImmediate = plain;
  }
}

/** Call it with any adapter, before the program asks for a device. */
export function completeDawn(gpu: GPU, adapter: GPUAdapter): void {
  for (const features of [adapter.features, gpu.wgslLanguageFeatures]) completeSet(features);
  const prototype = Object.getPrototypeOf(adapter) as { requestDevice: (...args: unknown[]) => unknown };
  const plain = prototype.requestDevice;
  if (followed.has(prototype)) return;
  followed.add(prototype);
  prototype.requestDevice = function (...args) {
    return learnEventLoop(() => plain.apply(this, args));
  };
}

/** The device may be from before `completeDawn`. */
export function startMapping(buffer: GPUBuffer, mode: number): Promise<void> {
  return eventLoops.size > 0 ? buffer.mapAsync(mode) : learnEventLoop(() => buffer.mapAsync(mode));
}

const PATIENCE_MS = 10_000;

/** Blocks until a buffer whose mapping was requested is mapped. False where that cannot be done, or fails. */
export function waitUntilMapped(buffer: GPUBuffer): boolean {
  const nothing = new Int32Array(new SharedArrayBuffer(4));
  for (
    let waited = 0;
    eventLoops.size > 0 && buffer.mapState === 'pending' && waited < PATIENCE_MS;
    waited++
  ) {
    for (const processEvents of eventLoops) processEvents();
    Atomics.wait(nothing, 0, 0, 1);
  }
  return buffer.mapState === 'mapped';
}
