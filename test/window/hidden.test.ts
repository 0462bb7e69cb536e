// A window on a workspace that is not shown gets no word from its compositor.
import { expect, test } from 'vitest';
import { device, show, showMany, warnings, window } from '../rigs/rig';
import { startSway } from '../rigs/sway';

/** Two swapchains of one device. The first is hidden, with as many presents pending as it takes. */
async function oneHidden(options = {}, disable = []) {
  const sway = await startSway();
  const open = (title) => window({ ...sway.options, title });
  const windows = [await open('away'), await open('here')];
  const gpu = await device({ target: windows[0], disable });
  const swapchains = [];
  for (const each of windows)
    swapchains.push((await gpu.createSwapchain(each, options)).on('fallback', () => {}));
  await Promise.all(swapchains.map(async (swapchain) => (await showMany(swapchain, 10)).at(-1).presented()));
  const [away, here] = swapchains;
  const hide = async () => {
    sway.command('[title=away] move to workspace 9');
    // The compositor has painted since.
    await showMany(here, 6);
  };
  const fill = async () => {
    for (
      let frame, count = 0;
      count < 20 && (frame = await away.acquire({ timeoutMs: 300 }).catch(() => {}));
      count++
    )
      frame.present();
  };
  return { gpu, away, here, hide, fill, reveal: () => sway.command('[title=away] move to workspace 1') };
}

test.each([
  [{}, []],
  [{ maxFrameLatency: 1 }, ['presentFence']],
  [{ maxFrameLatency: 8, imageCount: 8 }, ['presentId', 'presentId2']],
  [{ presentMode: 'mailbox' }, []],
])('with %j and %j disabled it stalls no other, and goes on when it is back', async (options, disable) => {
  const { away, here, hide, fill, reveal } = await oneHidden(options, disable);
  await hide();
  await fill();
  await showMany(here, 20);
  reveal();
  await expect.poll(async () => (await (await show(away)).presented()).status).toBe('presented');
});

test('a frame that is presented in one call with a hidden one is shown', async () => {
  const { gpu, away, here, hide } = await oneHidden({ maxFrameLatency: 8, imageCount: 8 });
  await hide();
  for (let count = 0; count < 3; count++) {
    const [, visible] = gpu.present([await away.acquire(), await here.acquire()]);
    expect((await visible.presented()).status).toBe('presented');
  }
});

test('it can be configured, and closes with no leak', async () => {
  const { away, hide, fill } = await oneHidden({ maxFrameLatency: 4 });
  await hide();
  await fill();
  await away.configure({ imageCount: 7 });
  await fill();
  await away.close();
  await new Promise(setImmediate);
  expect(warnings).toEqual([]);
});
