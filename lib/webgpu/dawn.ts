// Where Dawn's binding for Node falls short of a browser.

import { performance, setImmediate, setTimeout } from '../support/timers';
import { runtime } from './runtime';

type Features = Pick<ReadonlySet<string>, 'keys'>;
type Method = (...args: unknown[]) => unknown;

/** The methods that make a promise for the device to settle, by their classes. */
const ASYNCHRONOUS = {
  GPU: ['requestAdapter'],
  GPUAdapter: ['requestDevice'],
  GPUBuffer: ['mapAsync'],
  GPUDevice: ['createComputePipelineAsync', 'createRenderPipelineAsync', 'popErrorScope'],
  GPUQueue: ['onSubmittedWorkDone'],
  GPUShaderModule: ['getCompilationInfo'],
};
// A short job, such as a step of a computation, is still seen to end at once.
const EAGER_MS = 0.5;
const POLL_MS = 1;

/** For each instance of Dawn that has promises, what ends them. */
const polls = new Set<() => void>();
/** Dawn's own methods. A test runner loads this module anew for each file, and Dawn only once. */
const PLAIN = Symbol.for('vkpresent.dawn');
let lastAskedAt = 0;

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

/** Each poll schedules the next, so none may run twice. */
function run(poll: () => void): void {
  if (polls.delete(poll)) whilePacing(poll);
}

function schedule(poll: () => void): void {
  polls.add(poll);
  if (performance.now() - lastAskedAt < EAGER_MS) setImmediate(run, poll);
  else setTimeout(run, POLL_MS, poll);
}

/**
 * While any of its promises is pending, Dawn polls in a callback that it gives to `setImmediate` again and again, which
 * takes a whole core. This catches the callback each time, and lets the thread sleep in between.
 */
function whilePacing<T>(work: () => T): T {
  const plain = runtime.setImmediate;
  if (typeof plain !== 'function') return work();
  runtime.setImmediate = new Proxy(plain, {
    apply(_, self, args: [() => void]): unknown {
      const isDawns = String(args[0]).includes('[native code]') && !args[0].name.startsWith('bound ');
      if (!isDawns) return Reflect.apply(plain, self, args);
      schedule(args[0]);
      return undefined;
    },
  });
  try {
    return work();
  } finally {
    runtime.setImmediate = plain;
  }
}

/** Call it with any adapter, before the program asks for a device. */
export function completeDawn(gpu: GPU, adapter: GPUAdapter, classes: object): void {
  for (const features of [adapter.features, gpu.wgslLanguageFeatures]) completeSet(features);
  for (const [name, methods] of Object.entries(ASYNCHRONOUS)) {
    const { prototype } =
      (classes as Record<string, { prototype?: Record<string, Method> } | undefined>)[name] ?? {};
    if (!prototype) continue;
    for (const method of methods) {
      const found: Method & { [PLAIN]?: Method } = prototype[method]!;
      const plain = found[PLAIN] ?? found;
      prototype[method] = function (...args) {
        lastAskedAt = performance.now();
        return whilePacing(() => plain.apply(this, args));
      };
      Object.assign(prototype[method], { [PLAIN]: plain });
    }
  }
}

const MAP_TIMEOUT_MS = 10_000;

/** Blocks until a buffer whose mapping was requested is mapped. False where that cannot be done, or fails. */
export function waitUntilMapped(buffer: GPUBuffer): boolean {
  const nothing = new Int32Array(new SharedArrayBuffer(4));
  for (
    let waited = 0;
    polls.size > 0 && buffer.mapState === 'pending' && waited < MAP_TIMEOUT_MS;
    waited += POLL_MS
  ) {
    [...polls].forEach(run);
    Atomics.wait(nothing, 0, 0, POLL_MS);
  }
  return buffer.mapState === 'mapped';
}
