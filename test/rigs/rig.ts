// What most tests start from. All that is opened here is closed, and checked, by setup.ts.
import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, expect, vi } from 'vitest';
import { openDevice, openWindow } from 'vkpresent';
import { startDisplay } from 'vkpresent/testing';
import { underWine } from './host.mjs';
import { layer } from './layer.mjs';

/** This project's row of matrix.mts. */
export const row = { disable: [], ...JSON.parse(process.env.VKPRESENT_TEST_ROW) };
export const hasDisplayTime = row.surface === 'wayland';
const DISPLAY = row.surface === 'display' ? { kind: 'display' } : undefined;

/** The row's display server or modelled card, which the tests of one file share. */
export const shared = { display: undefined, card: undefined, displaysUsed: 0 };
export const opened = [];
export const validationMessages = [];
export const warnings = [];

/** Checks that the live Vulkan objects are back to `live`, and that there was no message or warning. */
export async function expectNothingAmiss(live) {
  await expect.poll(layer.live).toEqual(live);
  await new Promise(setImmediate);
  const messages = new Map(validationMessages.splice(0).map(({ id, message }) => [id, message]));
  expect([...messages.values(), ...warnings.splice(0)]).toEqual([]);
}

export function closeLater(resource) {
  opened.push(resource);
  return resource;
}

export async function whileServerIsStopped(action, { pid } = shared.display) {
  process.kill(pid, 'SIGSTOP');
  try {
    await expect.poll(() => readFileSync(`/proc/${pid}/status`, 'utf8')).toMatch(/State:\tT/);
    return await action();
  } finally {
    process.kill(pid, 'SIGCONT');
  }
}

/** Sets a variable until the end of the test. */
export function stubEnv(name, value) {
  vi.stubEnv(name, value);
  closeLater({ close: vi.unstubAllEnvs });
}

export async function device(options = {}) {
  const made = await openDevice({
    // Wine hides the layer, so test/system/wine.test.ts reads its log.
    validation: !underWine,
    target: DISPLAY,
    ...options,
    disable: [...row.disable, ...(options.disable ?? [])],
  });
  made.on('validation', (message) => validationMessages.push(message));
  return closeLater(made);
}

export async function display(platform, options = {}) {
  // Wine has its one desktop already.
  if (underWine) return undefined;
  return closeLater(await startDisplay({ platform, width: 800, height: 600, ...options }));
}

/** One display for all the tests of a file or a suite, for those that leave it as they found it. */
export function shareDisplay(platform, options = {}) {
  let started;
  if (underWine) return;
  beforeAll(
    async () => void (started = await startDisplay({ platform, width: 800, height: 600, ...options })),
  );
  afterAll(() => started?.close());
}

export async function window(options = {}) {
  return closeLater(await openWindow({ width: 64, height: 48, fullscreen: row.fullscreen, ...options }));
}

export async function target(width = 64, height = 48) {
  // The first that this test has not had.
  if (DISPLAY)
    return (
      closeLater({ close: () => shared.displaysUsed-- }) && { ...DISPLAY, display: shared.displaysUsed++ }
    );
  return row.surface === 'headless' ? { kind: 'headless', width, height } : window({ width, height });
}

/** A device, a target and a swapchain. */
export async function rig({ width = 64, height = 48, disable = [], ...options } = {}) {
  const [gpu, where] = [await device({ disable }), await target(width, height)];
  return { gpu, where, swapchain: await gpu.createSwapchain(where, options) };
}

export async function show(swapchain, options = {}) {
  const frame = await swapchain.acquire();
  frame.clear([0, 0.5, 1, 1]);
  return frame.present(options);
}

export async function showMany(swapchain, count) {
  const presentations = [];
  while (presentations.length < count) presentations.push(await show(swapchain));
  return presentations;
}

/** The pixels of a frame that `draw` has drawn. */
export async function capture(swapchain, draw) {
  const frame = await swapchain.acquire();
  draw(frame);
  return frame.present({ capture: true }).pixels();
}

export const inMs = (ms) => process.hrtime.bigint() + BigInt(ms) * 1_000_000n;

export const statusesOf = (presentations) =>
  Promise.all(presentations.map(async (each) => (await each.presented()).status));

/** Whether a promise is still unsettled after a while. Only for one that must be: a slow machine cannot settle it. */
export async function isPending(promise, ms = 80) {
  const settled = promise.then(
    () => false,
    () => false,
  );
  return Promise.race([settled, new Promise((resolve) => setTimeout(resolve, ms, true))]);
}

/** Matches an error by its code. */
export const code = (name) => ({ name: 'VulkanError', code: `ERR_VK_${name}` });

export function caught(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
  throw new Error('Nothing was thrown');
}
