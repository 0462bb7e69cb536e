// Engines from npm, unchanged: a textured scene, and their own reports of input.
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { xdotool } from '../rigs/desktops';
import { pixelAt, screenshot } from '../rigs/pixels';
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

test.each(['three', 'three with Draco and KTX2', 'Babylon', 'Pixi', 'PlayCanvas'])(
  '%s draws a texture, and takes a key and a click',
  async (engine) => {
    await display('x11', { width: 400, height: 300 });
    await windowManager();
    const folder = tempFolder();
    await sharp(Uint8Array.from(QUARTERS.flat()), { raw: { width: 2, height: 2, channels: 4 } })
      .resize(64, 64, { kernel: 'nearest' })
      .toFile(join(folder, 'picture.png'));
    const { printed, ended } = node([join(root, 'test/rigs/hosts/engines.mjs'), engine, folder]);
    const id = await findWindow('Engine');
    const corners = (image) =>
      [0, 1, 2, 3].map((at) => pixelAt(image, 32 + 64 * (at & 1), 32 + 64 * (at >> 1)));
    await expect.poll(() => corners(screenshot(id)), SLOW).toEqual(QUARTERS);

    xdotool('windowactivate', '--sync', id, 'mousemove', '--window', id, 40, 90, 'click', 1, 'keydown', 'w');
    await printed(/^pointer 40 90\nkey$/m);
    xdotool('keyup', 'w');
    output('wmctrl', '-i', '-c', id);
    const { code, stderr } = await ended;
    expect(code, stderr).toBe(0);
  },
);
