// Runs each example on a real X server, looks at its window, and closes it as a user would.
// VKPRESENT_SCREENSHOTS=FOLDER keeps the pictures.
import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createCanvas, ImageData } from '@napi-rs/canvas';
import { beforeEach, expect, test } from 'vitest';
import { pattern, pixelAt, screenshot } from '../support/pixels';
import { node, output, root, runNode } from '../support/processes';
import { display } from '../support/rig';
import { findWindow, windowManager } from '../support/x11';

const colours = ({ data }) => new Set(new Uint32Array(data.buffer)).size;
const env = { VK_INSTANCE_LAYERS: 'VK_LAYER_KHRONOS_validation' };
const CLEAN = { code: 0, stderr: '', stdout: expect.not.stringContaining('Validation') };
const VIDEO = pattern(320, 180);

function keep(name, { width, height, data }) {
  if (!process.env.VKPRESENT_SCREENSHOTS) return;
  const canvas = createCanvas(width, height);
  canvas.getContext('2d').putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0);
  writeFileSync(join(process.env.VKPRESENT_SCREENSHOTS, `${name}.png`), canvas.toBuffer('image/png'));
}

const EXAMPLES = {
  hello: { title: 'Hello', looksRight: (shot) => pixelAt(shot, 9, 9).join() === '0,102,204,255' },
  canvas: { title: 'Canvas', looksRight: (shot) => colours(shot) > 100 && pixelAt(shot, 603, 334)[0] > 100 },
  shader: { title: 'Shader', looksRight: (shot) => colours(shot) > 5000 },
  record: { title: 'Record', looksRight: (shot) => Math.abs(pixelAt(shot, 9, 9)[0] - 230) <= 1 },
  video: {
    title: 'Video',
    args: ['320', '180'],
    input: Buffer.concat([Buffer.alloc(VIDEO.length), VIDEO]),
    looksRight: (shot) => Buffer.compare(shot.data, VIDEO) === 0,
  },
};

beforeEach(async () => {
  await display('x11', { width: 800, height: 420 });
  await windowManager();
});

test.each(Object.keys(EXAMPLES))('examples/%s.mjs draws, and ends cleanly', async (name) => {
  const { title, args = [], input, looksRight } = EXAMPLES[name];
  const { child, ended } = node([`examples/${name}.mjs`, ...args], { env });
  if (input) child.stdin.write(input);
  const id = await findWindow(title);
  await expect.poll(() => looksRight(screenshot(id)), { timeout: 60_000 }).toBe(true);
  keep(name, screenshot());
  if (input) child.stdin.end();
  else output('wmctrl', '-i', '-c', id);
  expect(await ended).toMatchObject(CLEAN);
});

test('examples/video-wall.mjs shows one animation in three processes, and goes on as tiles close', async () => {
  const { ended, printed } = node(['examples/video-wall.mjs'], { env });
  const tiles = [await findWindow('Tile 0'), await findWindow('Tile 1'), await findWindow('Tile 2')];
  tiles.forEach((id, index) => output('wmctrl', '-i', '-r', id, '-e', `0,${30 + index * 246},60,-1,-1`));
  await expect.poll(() => Math.min(...tiles.map((id) => colours(screenshot(id))))).toBeGreaterThan(200);
  keep('video-wall', screenshot());

  output('wmctrl', '-i', '-c', tiles[0]);
  await printed('tile 2: left');
  const before = screenshot(tiles[2]).data;
  await expect.poll(() => Buffer.compare(screenshot(tiles[2]).data, before)).not.toBe(0);
  for (const id of tiles.slice(1)) output('wmctrl', '-i', '-c', id);
  expect(await ended).toMatchObject(CLEAN);
});

test('examples/golden-image passes', async () => {
  const result = await runNode(['node_modules/vitest/vitest.mjs', 'run', '--root', 'examples/golden-image'], {
    env: { NO_COLOR: '1' },
  });
  expect(result).toMatchObject({ code: 0, stdout: expect.stringMatching(/Tests +1 passed/) });
});

test('no example is left without a test', () => {
  const names = readdirSync(join(root, 'examples')).filter((name) => !name.endsWith('.frag'));
  expect(names.map((name) => name.replace('.mjs', '')).sort()).toEqual(
    [...Object.keys(EXAMPLES), 'video-wall', 'golden-image'].sort(),
  );
});
