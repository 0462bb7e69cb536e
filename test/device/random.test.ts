// Random sequences of calls, legal and not. VKPRESENT_RANDOM_RUNS and VKPRESENT_RANDOM_SEED lengthen and vary it.
import { setTimeout as sleep } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { compile } from '../rigs/pixels';
import { device, expectNothingAmiss, target } from '../rigs/rig';

const EXPECTED = /^ERR_VK_(CLOSED|INVALID_STATE|TIMEOUT|UNSUPPORTED)$/;
const ODD = [
  undefined,
  null,
  -1,
  0,
  1.5,
  NaN,
  2n ** 64n,
  'fifo',
  {},
  [],
  new Uint8Array(3),
  { id: 'x' },
  Symbol.iterator,
];

/** Each action gets the world, and a number to choose by. */
const ACTIONS = {
  createSwapchain: async (world, n) =>
    world.swapchains.push(
      await world.gpu.createSwapchain(pick(world.targets, n), {
        presentMode: pick(['fifo', 'mailbox'], n >> 2),
        maxFrameLatency: 1 + (n % 3),
      }),
    ),
  acquire: async (world, n) =>
    world.frames.push(
      await pick(world.swapchains, n).acquire(n % 4 === 0 ? { timeoutMs: n % 8 } : undefined),
    ),
  clear: (world, n) => recent(world.frames, n)?.clear([0, 1, 0, 1]),
  upload: (world, n) =>
    recent(world.frames, n)?.upload(new Uint8Array(n * 16), {
      width: 1 + (n % 9),
      height: 1 + (n % 7),
      fit: pick(['fill', 'contain'], n),
    }),
  map: (world, n) => recent(world.frames, n)?.map().fill(n),
  draw: (world, n) => recent(world.frames, n)?.draw(world.shader, new Uint8Array(n)),
  present: (world, n) =>
    recent(world.frames, n) &&
    world.presentations.push(
      recent(world.frames, n).present({ capture: n % 2 === 0, id: n % 5 === 0 ? n : undefined }),
    ),
  presentMany: (world) => world.presentations.push(...world.gpu.present(world.frames.slice(-2))),
  discard: (world, n) => recent(world.frames, n)?.discard(),
  wait: (world, n) =>
    recent(world.presentations, n)?.[pick(['queued', 'released', 'presented', 'pixels'], n)](),
  waitForPresent: (world, n) =>
    pick(world.swapchains, n).waitForPresent(n % 12, {
      signal: n % 3 === 0 ? AbortSignal.timeout(2) : undefined,
    }),
  configure: (world, n) =>
    pick(world.swapchains, n).configure(
      pick(
        [
          { width: n, height: 9 },
          { imageCount: n % 8 },
          { presentMode: pick(['fifo', 'mailbox', 'immediate'], n) },
          { barrier: n % 2 === 0 && { group: `random-${process.pid}` } },
        ],
        n >> 2,
      ),
    ),
  fault: (_, n) =>
    layer.fail(
      pick(['vkAcquireNextImageKHR', 'vkQueuePresentKHR'], n),
      pick(['OUT_OF_DATE', 'SUBOPTIMAL'], n >> 1),
    ),
  nonsense(world, n) {
    const object = pick(
      [world.gpu, ...world.swapchains, ...world.frames.slice(-1), ...world.presentations.slice(-1)],
      n,
    );
    const methods = [
      'createSwapchain',
      'createShader',
      'present',
      'acquire',
      'configure',
      'waitForPresent',
      'clear',
      'upload',
      'draw',
      'record',
      'presented',
    ].filter((name) => name in object);
    return object[pick(methods, n >> 1)](pick(ODD, n), pick(ODD, n >> 3));
  },
  close: (world, n) =>
    pick([...world.swapchains, world.shader, ...world.targets, ...(n > 200 ? [world.gpu] : [])], n).close?.(),
};
const WEIGHTS = { acquire: 8, present: 6, wait: 3, configure: 2 };

const pick = (items, n) => items[n % items.length];
const recent = (items, n) => items.at(n % 7 === 0 ? -2 : -1);

const step = fc.record({
  action: fc.constantFrom(...Object.keys(ACTIONS).flatMap((name) => Array(WEIGHTS[name] ?? 1).fill(name))),
  n: fc.nat(255),
  pauseMs: fc.constantFrom(null, 0, 0, 5, 20),
});

test('no sequence crashes, breaks a rule, leaves a promise unsettled or leaks', { timeout: 0 }, async () => {
  const spirv = compile(
    '#version 450\nlayout(location = 0) out vec4 colour; void main() { colour = vec4(1); }',
  );
  const property = fc.asyncProperty(fc.array(step, { minLength: 30, maxLength: 80 }), async (steps) => {
    const [gpu, ...targets] = [await device(), await target(), await target()];
    const swapchain = await gpu.createSwapchain(targets[0]);
    const world = {
      gpu,
      targets,
      shader: await gpu.createShader(spirv),
      swapchains: [swapchain],
      // One is on its way and one is in hand, however few more the steps get.
      presentations: [(await swapchain.acquire()).present({ capture: true })],
      frames: [await swapchain.acquire()],
    };
    const unexpected = [];
    const outcomes = [];
    for (const { action, n, pauseMs } of steps) {
      const outcome = (async () => ACTIONS[action](world, n))().catch((error) => {
        const refused =
          /^(Expected|Unknown option|A frame takes)/.test(error.message) || error.name === 'TimeoutError';
        if (!refused && !EXPECTED.test(error.code)) unexpected.push(error);
      });
      outcomes.push(outcome);
      if (pauseMs !== null) await Promise.race([outcome, sleep(pauseMs)]);
    }
    await Promise.all([gpu, ...targets].map((each) => each.close?.()));
    const settled = await Promise.race([
      Promise.all(outcomes).then(() => true),
      sleep(60_000, false, { ref: false }),
    ]);
    layer.heal();
    expect({ settled, unexpected }).toEqual({ settled: true, unexpected: [] });
    await expectNothingAmiss({});
  });
  const numRuns = Number(process.env.VKPRESENT_RANDOM_RUNS ?? 25);
  await fc.assert(property, {
    numRuns,
    seed: Number(process.env.VKPRESENT_RANDOM_SEED ?? 1),
    endOnFailure: true,
  });
});
