// Win32 windows, as the X server under Wine and Windows' own calls see them.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { listMonitors } from 'vkpresent';
import { xdotool } from '../rigs/desktops';
import { difference, pattern, screenshot } from '../rigs/pixels';
import { node, output, root } from '../rigs/processes';
import { code, device, row, show, showMany, window } from '../rigs/rig';
import { poke } from '../rigs/wine';

const [x, y] = [100, 80];

/** The X window that Wine has made for the content at x, y. */
const xWindow = () =>
  output('xwininfo', '-root', '-tree').match(`(0x\\w+) .*"node.exe".* \\+${x}\\+${y}\\n`)?.[1];
const shown = () => screenshot(xWindow()).data;

/** Presents once, and again only if `made` asks for it. */
async function expectShows(swapchain, made = undefined) {
  const picture = pattern(swapchain.width, swapchain.height);
  let due = true;
  made?.on('redraw', () => (due = true));
  const look = async () => {
    if (due) {
      due = false;
      const frame = await swapchain.acquire();
      frame.upload(picture);
      await frame.present().presented();
    }
    return difference(shown(), picture);
  };
  await expect.poll(look).toBe(0);
}

test.each([true, false])(
  'at any scale, a screenshot equals the uploaded image (decorations: %s)',
  async (decorations) => {
    const made = await window({ x, y, width: 200, height: 120, decorations, title: 'Größe 大' });
    expect(made).toMatchObject({
      platform: 'win32',
      x11Id: null,
      scale: row.scale,
      width: 200 * row.scale,
      height: 120 * row.scale,
    });
    await expectShows(await (await device()).createSwapchain(made));
    expect(xdotool('getactivewindow', 'getwindowname')).toBe('Größe 大\n');
  },
);

test('monitors have their pixels and scale, and fullscreen fills one and comes back', async () => {
  const [monitor, ...others] = await listMonitors();
  expect([monitor, others]).toMatchObject([
    { name: 'DISPLAY1', x: 0, y: 0, width: 800, height: 600, scale: row.scale },
    [],
  ]);
  const made = await window({ x, y, width: 200, height: 120 });
  const swapchain = await (await device()).createSwapchain(made);
  const size = async () => [made.fullscreen, (await show(swapchain)) && swapchain.width];
  await made.setFullscreen(true, { monitor: monitor.name });
  await expect.poll(size).toEqual([true, 800]);
  await made.setFullscreen(false);
  await expect.poll(size).toEqual([false, 200 * row.scale]);
});

test('a minimized window keeps its size, holds up no other, and shows frames again afterwards', async () => {
  const [WM_SYSCOMMAND, SC_MINIMIZE, SC_RESTORE] = [0x112, 0xf020, 0xf120];
  const [gpu, made] = [await device(), await window({ x, y })];
  const swapchain = await gpu.createSwapchain(made);
  await show(swapchain);
  const news = Promise.race([once(made, 'visibility'), once(made, 'resize')]);
  poke(made, WM_SYSCOMMAND, SC_MINIMIZE);
  expect(await news).toMatchObject([{ visible: false }]);
  const meanwhile = showMany(swapchain, 5);
  await (await showMany(await gpu.createSwapchain(await window({ x: 400, y: 400 })), 5))[4].presented();
  poke(made, WM_SYSCOMMAND, SC_RESTORE);
  await Promise.all([once(made, 'redraw'), meanwhile]);
  await expectShows(swapchain, made);
});

test('a size or fullscreen that is asked for while minimized is not lost', async () => {
  const [WM_SYSCOMMAND, SC_MINIMIZE, SC_RESTORE] = [0x112, 0xf020, 0xf120];
  const made = await window({ x, y });
  // Wine takes the window manager's late answer to one request for an order that undoes the next.
  await expect.poll(xWindow).toBeDefined();
  const id = xWindow();
  const settled = (state) => expect.poll(() => output('xprop', '-id', id, 'WM_STATE')).toContain(state);
  const ask = async (command, state) => {
    await Promise.all([once(made, 'visibility'), poke(made, WM_SYSCOMMAND, command)]);
    await settled(state);
  };
  const minimize = () => ask(SC_MINIMIZE, 'Iconic');
  await settled('Normal');
  await minimize();
  await made.setSize(210, 130);
  await ask(SC_RESTORE, 'Normal');
  await expect.poll(() => [made.width, made.height]).toEqual([210, 130]);
  await minimize();
  await made.setFullscreen(true);
  await expect.poll(() => [made.fullscreen, made.width]).toEqual([true, 800]);
});

test("another toolkit's HWND is a target, as a number or as bytes, and its size and its end are followed", async () => {
  // Wine presents only to its own process's windows, so the other toolkit is another copy of the library.
  const toolkit = new Worker(
    `const { parentPort } = require('node:worker_threads');
    require(${JSON.stringify(root)}).openWindow({ x: ${x}, y: ${y}, width: 150, height: 90 }).then((made) => {
      parentPort.on('message', (size) => made.setSize(...size)).postMessage(made.hwnd);
    });`,
    { eval: true },
  );
  const [hwnd] = await once(toolkit, 'message');
  const gpu = await device({ target: { kind: 'win32', window: hwnd } });
  const swapchain = await gpu.createSwapchain({
    kind: 'win32',
    window: Buffer.from(BigUint64Array.of(BigInt(hwnd)).buffer),
  });
  await expectShows(swapchain);
  toolkit.postMessage([170, 100]);
  await expect.poll(async () => (await show(swapchain)) && swapchain.width).toBe(170);
  await toolkit.terminate();
  await expect.poll(() => show(swapchain).catch((error) => error)).toMatchObject(code('SURFACE_LOST'));
  await expect(gpu.createSwapchain({ kind: 'win32', window: hwnd })).rejects.toMatchObject(
    code('SURFACE_LOST'),
  );
});

test('a window that is closed is destroyed, and text with no key is still text', async () => {
  const WM_CHAR = 0x102;
  const made = await window();
  const text = once(made, 'text');
  poke(made, WM_CHAR, 0xd83d, 0xde00);
  expect(await text).toMatchObject([{ text: '😀' }]);
  await made.close();
  await expect.poll(() => poke(made)).toBe('gone');
});

test.each(['process.exit(3)', 'process.exitCode = 3; await made.close()'])(
  'a program that ends with %s ends cleanly',
  async (ending) => {
    const program = `import { openDevice, openWindow } from 'vkpresent';
    const made = await openWindow();
    (await (await (await openDevice()).createSwapchain(made)).acquire()).present();
    ${ending}`;
    expect(await node(['--input-type=module', '-e', program]).ended).toMatchObject({ code: 3, stderr: '' });
  },
);
