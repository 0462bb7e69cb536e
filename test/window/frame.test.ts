// The title bar and the edges that we draw, where the compositor does not.
import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { xdotool } from '../rigs/desktops';
import { contentBox, nested, shown } from '../rigs/nested';
import { pixelAt, screenshot } from '../rigs/pixels';
import { node } from '../rigs/processes';
import { show } from '../rigs/rig';

const BAR = 32;
const barPixel = (x, y) => pixelAt(screenshot(), x, y).slice(0, 3).join();

/** Weston follows the X pointer by relative moves, so two corners line them up. */
const point = (x, y) =>
  xdotool('mousemove', 0, 0, 'mousemove', 799, 599, 'mousemove', x, y + 1, 'mousemove', x, y);

/** Points at the button that is this many from the right, until it lights. */
async function lightButton(index) {
  await expect
    .poll(() => {
      const { x, y, width } = contentBox();
      point(x + width - BAR * index - BAR / 2, y - BAR / 2);
      return barPixel(x + width - BAR * index - 3, y - 3) !== barPixel(x + 3, y - 3);
    })
    .toBe(true);
}

/** Holds the button, and moves the pointer to and fro until `done`: a compositor starts a drag some time after the press. */
async function drag(swapchain, [x, y], [byX, byY], done) {
  point(x, y);
  xdotool('mousedown', 1);
  let turn = 0;
  await expect
    .poll(() =>
      show(swapchain).then(
        () => xdotool('mousemove', x + byX * (turn++ % 2), y + byY * (turn % 2 ? 0 : 1)) + done(),
      ),
    )
    .toBe('true');
  xdotool('mouseup', 1);
}

describe.each(['weston', 'mutter'])('on %s', (name) => {
  test('its buttons maximize, restore and close it, and no click on them reaches the program', async () => {
    await nested(name);
    const { made, showsAt } = await shown({ title: 'Decorated' });
    const clicks = [];
    made.on('pointerdown', (event) => clicks.push(event));
    for (const [maximized, width, height] of [
      [true, 800, 600 - BAR],
      [false, 300, 200],
    ]) {
      await lightButton(1);
      xdotool('click', 1);
      await showsAt(width, height);
      expect(made).toMatchObject({ maximized, width, height });
    }
    await lightButton(0);
    await Promise.all([once(made, 'close'), xdotool('click', 1)]);
    expect(clicks).toEqual([]);
  });

  test('it is moved by its bar, and resized by its edge', async () => {
    await nested(name);
    const { made, swapchain, showsAt } = await shown();
    await lightButton(0);
    const first = contentBox();
    await drag(swapchain, [first.x + 20, first.y - 10], [-12, 12], () => contentBox().x !== first.x);
    await showsAt(300, 200);
    await lightButton(0);
    const { x, y } = contentBox();
    await drag(swapchain, [x + 100, y + 203], [0, -40], () => made.height < 200);
    expect(made.width).toBe(300);
  });

  test.each([true, false])(
    'it keeps its size through fullscreen, however quickly (resizable: %s)',
    async (resizable) => {
      await nested(name);
      const { made, swapchain, showsAt } = await shown({ resizable });
      for (let round = 0; round < 3; round++) {
        await made.setFullscreen(true);
        await showsAt(800, 600);
        await made.setFullscreen(false);
        await showsAt(300, 200);
      }
      for (let turn = 0; turn < 9; turn++)
        await Promise.all([made.setFullscreen(turn % 2 === 0), turn % 3 || show(swapchain)]);
      await showsAt(800, 600);
      await made.setSize(260, 120);
      await made.setFullscreen(false);
      await showsAt(260, 120);
    },
  );
});

test("a program that draws only when asked does not undo the user's restoring", async () => {
  await nested('weston');
  const { made, swapchain } = await shown();
  made.on('redraw', () => show(swapchain).catch(String));
  await made.maximize();
  await expect.poll(contentBox).toMatchObject({ width: 800 });
  await lightButton(1);
  xdotool('click', 1);
  await expect.poll(contentBox).toMatchObject({ width: 300 });
  await (await show(swapchain)).presented();
  await lightButton(0);
  expect(made.maximized).toBe(false);
});

test('a new title shows with no new frame', async () => {
  await nested('weston');
  const { made } = await shown({ title: '' });
  const { x, y } = contentBox();
  const shades = () => {
    const shot = screenshot();
    return new Set(Array.from({ length: 180 }, (_, at) => pixelAt(shot, x + 10 + at, y - 15)[0])).size;
  };
  expect(shades()).toBe(1);
  await made.setTitle('Größe');
  await expect.poll(shades).toBeGreaterThan(2);
});

test('many windows change at once, and nothing is written to standard error', async () => {
  await nested('weston');
  const script = `import { openDevice, openWindow } from 'vkpresent';
    const device = await openDevice();
    const all = await Promise.all([1, 2, 3, 4].map(() => openWindow({ width: 100, height: 80 })));
    const chains = await Promise.all(all.map((window) => device.createSwapchain(window)));
    for (let turn = 0; turn < 20; turn++) {
      await Promise.all(all.flatMap((window) => [window.setTitle('turn ' + turn), window.setSize(100 + turn, 80)]));
      for (const chain of chains) (await chain.acquire()).present();
    }
    await Promise.all(all.map((window) => window.close()));
    await device.close();`;
  expect(await node(['--input-type=module', '-e', script]).ended).toMatchObject({ code: 0, stderr: '' });
});
