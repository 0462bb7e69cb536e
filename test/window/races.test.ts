// Changes of a Wayland window's state that cross a frame or each other, each forced into its worst order.
import { describe, expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { contentBox, nested, shown } from '../rigs/nested';
import { show, whileServerIsStopped } from '../rigs/rig';

const SCREEN = { x: 0, y: 0, width: 800, height: 600 };
const WORK_AREA = [800, 600 - 32];

async function ready(swapchain) {
  const frame = await swapchain.acquire();
  frame.clear([0, 0.5, 1, 1]);
  return frame;
}

async function duringPresent(swapchain, moment, action) {
  const before = layer.calls().faults ?? 0;
  layer.hang(moment);
  await show(swapchain);
  await expect.poll(() => layer.calls().faults).toBe(before + 1);
  await action().finally(layer.heal);
}

describe.each(['weston', 'mutter'])('on %s', (name) => {
  describe.each(['vkQueuePresentKHR', 'presentReturns'])('at %s', (moment) => {
    test('a window of fixed size goes fullscreen, with no further frame', async () => {
      await nested(name);
      const { made, swapchain, showsAt } = await shown({ resizable: false });
      await duringPresent(swapchain, moment, () => made.setFullscreen(true));
      await expect.poll(() => [made.fullscreen, made.width]).toEqual([true, 800]);
      await showsAt(800, 600);
    });

    test('a window that gets its first maximized frame is restored', async () => {
      await nested(name);
      const { made, swapchain, showsAt } = await shown();
      await made.maximize();
      await expect.poll(() => made.maximized).toBe(true);
      await duringPresent(swapchain, moment, () => made.restore());
      await expect.poll(() => made.maximized).toBe(false);
      await showsAt(300, 200);
    });

    test('a window that gets its first maximized frame leaves a fullscreen that it is not in', async () => {
      await nested(name);
      const { made, swapchain, showsAt } = await shown();
      await made.maximize();
      await expect.poll(() => made.maximized).toBe(true);
      await duringPresent(swapchain, moment, () => made.setFullscreen(false));
      for (let count = 0; count < 3; count++) await showsAt(...WORK_AREA);
    });
  });

  test.each([true, false])(
    'a frame for the window comes after the request to go back to fullscreen (resizable: %s)',
    async (resizable) => {
      const server = await nested(name);
      const { made, swapchain, showsAt } = await shown({ resizable });
      await made.setFullscreen(true);
      await showsAt(800, 600);
      await made.setFullscreen(false);
      await expect.poll(() => made.fullscreen).toBe(false);
      const frame = await ready(swapchain);
      await whileServerIsStopped(async () => {
        await made.setFullscreen(true);
        const before = layer.calls().vkQueuePresentKHR;
        frame.present();
        await expect.poll(() => layer.calls().vkQueuePresentKHR).toBe(before + 1);
      }, server);
      await expect.poll(() => show(swapchain).then(contentBox)).toMatchObject(SCREEN);
    },
  );

  test.each([
    ['maximized', (made, on) => (on ? made.maximize() : made.restore()), WORK_AREA],
    ['fullscreen', (made, on) => made.setFullscreen(on), [800, 600]],
  ])('a frame that was made between two times of being %s does no harm', async (state, set, size) => {
    await nested(name);
    const { made, swapchain, showsAt } = await shown();
    await set(made, true);
    await showsAt(...size);
    await made.setSize(900, 200);
    await set(made, false);
    await expect.poll(() => made.width).toBe(900);
    const frame = await ready(swapchain);
    await set(made, true);
    await expect.poll(() => made[state]).toBe(true);
    frame.present();
    await showsAt(...size);
  });

  test('a maximized window is restored while it is fullscreen', async () => {
    await nested(name);
    const { made, swapchain, showsAt } = await shown();
    await made.maximize();
    await showsAt(...WORK_AREA);
    await made.setFullscreen(true);
    await showsAt(800, 600);
    await made.restore();
    for (let count = 0; count < 3; count++) await (await show(swapchain)).presented();
    await showsAt(800, 600);
    await made.setFullscreen(false);
    await showsAt(300, 200);
  });

  test('a window is maximized, goes fullscreen and comes back, all between two frames', async () => {
    await nested(name);
    const { made, showsAt } = await shown();
    await made.maximize();
    await expect.poll(() => made.maximized).toBe(true);
    for (const on of [true, false]) {
      await made.setFullscreen(on);
      await expect.poll(() => made.fullscreen).toBe(on);
    }
    await showsAt(...WORK_AREA);
  });

  test('a restored window keeps its own size when it is told to leave a fullscreen that it is not in', async () => {
    await nested(name);
    const { made, showsAt } = await shown();
    await made.maximize();
    await showsAt(...WORK_AREA);
    await made.restore();
    await expect.poll(() => made.maximized).toBe(false);
    await made.setFullscreen(false);
    for (let count = 0; count < 3; count++) await showsAt(300, 200);
  });

  test('of many wishes that the compositor has not answered, the last of each kind counts', async () => {
    const server = await nested(name);
    const { made, showsAt } = await shown();
    await whileServerIsStopped(async () => {
      for (let turn = 0; turn < 5; turn++) {
        await made.setFullscreen(turn % 2 === 1);
        await (turn % 2 === 0 ? made.maximize() : made.restore());
      }
    }, server);
    await showsAt(...WORK_AREA);
    expect(made).toMatchObject({ maximized: true, fullscreen: false });
  });
});
