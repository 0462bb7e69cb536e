// With no window manager, Wine drags a window as Windows does: in a loop that keeps the window's thread.
import { once } from 'node:events';
import { expect, test } from 'vitest';
import { xdotool } from '../rigs/desktops';
import { device, show, showMany, window } from '../rigs/rig';
import { poke } from '../rigs/wine';

const [x, y] = [100, 80];

test('frames and requests go on while the user resizes the window', async () => {
  const [WM_SYSCOMMAND, SC_SIZE_BOTTOM_RIGHT] = [0x112, 0xf008];
  const made = await window({ x, y, width: 200, height: 120 });
  const swapchain = await (await device()).createSwapchain(made);
  await show(swapchain);
  const pressed = once(made, 'pointerdown');
  xdotool('mousemove', x + 195, y + 115, 'mousedown', 1);
  try {
    await pressed;
    poke(made, WM_SYSCOMMAND, SC_SIZE_BOTTOM_RIGHT);
    await expect
      .poll(
        async () => xdotool('mousemove_relative', 4, 2) + ((await show(swapchain)) && swapchain.width > 260),
      )
      .toBe('true');
    await made.setTitle('Still here');
    expect((await (await showMany(swapchain, 20))[19].presented()).status).toBe('presented');
    expect(poke(made)).toBe('sizing');
  } finally {
    xdotool('mouseup', 1);
  }
});
