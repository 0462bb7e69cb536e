// Weston or Mutter in a window of Xvfb, which draw no decorations, and what their screens show.
import { expect } from 'vitest';
import { startNested } from './compositors.mjs';
import { pixelAt, screenshot } from './pixels';
import { closeLater, device, display, show, window } from './rig';

export async function nested(name) {
  const x11 = (await display('x11')).name;
  const compositor = closeLater(await startNested(name, x11));
  process.env.DISPLAY = x11;
  return compositor;
}

/** Where on the screen the pixels that show() draws are. */
export function contentBox() {
  const shot = screenshot();
  const words = new Uint32Array(shot.data.buffer);
  const isOurs = (word) => (word & 0xff00ff) === 0xff0000;
  // Mutter's cursor may be over a corner.
  let [x, y, right, bottom] = [Infinity, Infinity, -1, -1];
  for (let at = 0; at < words.length; at++) {
    if (!isOurs(words[at])) continue;
    const [column, row] = [at % shot.width, Math.floor(at / shot.width)];
    [x, y, right, bottom] = [Math.min(x, column), Math.min(y, row), Math.max(right, column), row];
  }
  const above =
    right < 0
      ? ''
      : pixelAt(shot, x + 3, y - 5)
          .slice(0, 3)
          .join();
  return { x, y, width: right - x + 1, height: bottom - y + 1, above };
}

export const DESKTOP_COLOUR = '48,56,72';

export async function shown(options = {}, alone = true) {
  const made = await window({ width: 300, height: 200, ...options });
  const swapchain = await (await device({ target: made })).createSwapchain(made);
  const showsAt = (width, height) =>
    expect.poll(() => show(swapchain).then(contentBox)).toMatchObject({ width, height });
  await (alone ? showsAt(300, 200) : (await show(swapchain)).presented());
  return { made, swapchain, showsAt };
}
