// Engines from npm, unchanged: a textured scene, and their own reports of input.
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { xdotool } from '../rigs/desktops';
import { difference, pixelAt, screenshot } from '../rigs/pixels';
import { node, output, root, tempFolder } from '../rigs/processes';
import { display } from '../rigs/rig';
import { findWindow, windowManager } from '../rigs/x11';

const QUARTERS = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
  [0, 0, 255, 255],
  [255, 255, 0, 255],
];
const SLOW = { timeout: 90_000, interval: 200 };

/** What the window shows at first, and after it has been resized. */
async function tour(engine, folder, transport) {
  const env = { VKPRESENT_DISABLE: transport === 'readback' ? 'sharedImage' : '' };
  const { printed, ended } = node([join(root, 'test/rigs/hosts/engines.mjs'), engine, folder], { env });
  const id = await findWindow('Engine');
  async function shown(side) {
    const corners = (image) =>
      [0, 1, 2, 3].map((at) =>
        pixelAt(image, side / 4 + (side / 2) * (at & 1), side / 4 + (side / 2) * (at >> 1)),
      );
    await expect.poll(() => corners(screenshot(id)), SLOW).toEqual(QUARTERS);
    return screenshot(id).data;
  }
  const first = await shown(128);

  xdotool('windowactivate', '--sync', id, 'mousemove', '--window', id, 40, 90, 'click', 1, 'keydown', 'w');
  await printed(/^pointer 40 90\nkey$/m);
  xdotool('keyup', 'w', 'windowsize', '--sync', id, 192, 192);
  const resized = await shown(192);
  output('wmctrl', '-i', '-c', id);
  const { code, stdout, stderr } = await ended;
  expect([code, stdout], stderr).toEqual([0, expect.stringContaining(`by ${transport}`)]);
  return [first, resized];
}

test.each(['three', 'three with Draco and KTX2', 'Babylon', 'Pixi', 'PlayCanvas'])(
  '%s draws a texture, takes a key and a click, and shows the same on both routes',
  { timeout: 240_000 },
  async (engine) => {
    await display('x11', { width: 400, height: 300 });
    await windowManager();
    const folder = tempFolder();
    await sharp(Uint8Array.from(QUARTERS.flat()), { raw: { width: 2, height: 2, channels: 4 } })
      .resize(64, 64, { kernel: 'nearest' })
      .toFile(join(folder, 'picture.png'));
    const [shared, read] = [
      await tour(engine, folder, 'shared-image'),
      await tour(engine, folder, 'readback'),
    ];
    expect(difference(shared[0], read[0])).toBe(0);
    // The drawing is stretched, by the shader on one route and by the processor on the other.
    expect(difference(shared[1], read[1])).toBeLessThanOrEqual(1);
  },
);
