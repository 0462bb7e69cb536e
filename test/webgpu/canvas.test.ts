// The WebGPU canvas, on Node with Dawn and on Deno with its own WebGPU.
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { xdotool } from '../rigs/desktops';
import { keep, pixelAt, screenshot } from '../rigs/pixels';
import { fixture, launch, output, root, runNode, tempFolder } from '../rigs/processes';
import { display } from '../rigs/rig';
import { findWindow, windowManager } from '../rigs/x11';

const DENO = join(root, 'test/rigs/hosts/node_modules/@deno/linux-x64-glibc/deno');
const RUNTIMES = {
  Node: (...args) => launch(process.execPath, args),
  'Node, reading back': (...args) =>
    launch(process.execPath, args, { env: { VKPRESENT_DISABLE: 'sharedImage' } }),
  Deno: (...args) =>
    launch(
      join(root, 'scripts/lab.sh'),
      ['run', 'lavapipe', DENO, 'run', '--allow-all', '--no-lock', '--unstable-webgpu', ...args],
      {
        // docs/webgpu.md says why lavapipe gets no threads.
        env: {
          DENO_DIR: tempFolder(),
          DENO_NO_UPDATE_CHECK: '1',
          DENO_WEBGPU_BACKEND: 'vulkan',
          LP_NUM_THREADS: '0',
        },
      },
    ),
};
// Dawn remarks on the limits of every adapter.
const CLEAN = { code: 0, stderr: expect.stringMatching(/^(Warning: max\w+ artificially reduced.*\n)*$/) };
const colours = ({ data }) => new Set(new Uint32Array(data.buffer)).size;
const SLOW = { timeout: 90_000, interval: 200 };

beforeEach(async () => {
  await display('x11', { width: 800, height: 420 });
});

describe.each(Object.keys(RUNTIMES))('on %s', (runtime) => {
  const run = RUNTIMES[runtime];

  test.each([
    'configure',
    'formats',
    'expiry',
    'animation',
    'drawing in a frame under way',
    'rest',
    'globals',
    'gltf',
    'images',
    'loss',
    'a destroyed device',
    'clearing',
    'impossible sizes',
    'deep colour on a plain screen',
    'headless',
    'one time in a barrier',
    'close in mid-frame',
  ])('the check %j holds', async (name) => {
    const { code, stderr } = await run(fixture('webgpu.mjs'), name, tempFolder()).ended;
    expect(code, stderr).toBe(0);
  });

  test("a callback's error can be handled, and else closes the canvas and is thrown", async () => {
    expect(await run(fixture('webgpu.mjs'), 'throw').ended).toMatchObject({
      code: 1,
      stdout: 'closed after 3\n',
      stderr: expect.stringContaining('SyntaxError'),
    });
  });

  test('examples/triangle.mjs is right pixel for pixel, also after it was minimized', async () => {
    await windowManager();
    const { ended } = run('examples/triangle.mjs');
    const id = await findWindow('Triangle');
    const expected = Buffer.from(
      Array.from({ length: 256 * 256 }, (_, at) => {
        const [x, y] = [at % 256, at >> 8];
        const inside = y < 224 && Math.abs(x + 0.5 - 128) < (y + 0.5 - 32) / 2;
        return inside ? [x, y, 204, 255] : [0, 0, 51, 255];
      }).flat(),
    );
    await expect.poll(() => expected.compare(screenshot(id).data), SLOW).toBe(0);
    xdotool('windowminimize', '--sync', id, 'windowactivate', '--sync', id);
    await expect.poll(() => expected.compare(screenshot(id).data), SLOW).toBe(0);
    output('wmctrl', '-i', '-c', id);
    expect(await ended).toMatchObject(CLEAN);
  });

  test('examples/three.mjs shows a textured knot, which a drag turns and the opposite drag turns back', async () => {
    await windowManager();
    const { ended } = run('examples/three.mjs');
    const id = await findWindow('Knot');
    await expect.poll(() => colours(screenshot(id)), SLOW).toBeGreaterThan(3000);
    const first = screenshot(id);
    keep('three', first);
    const orange = (_, at, data) => at % 4 === 0 && data[at] > data[at + 2] + 80;
    expect([pixelAt(first, 5, 5), first.data.filter(orange).length > 2000]).toEqual([
      [16, 21, 31, 255],
      true,
    ]);

    const changed = () =>
      screenshot(id).data.filter((value, at) => Math.abs(value - first.data[at]) > 16).length;
    const drag = (from, to) =>
      xdotool(
        'mousemove',
        '--window',
        id,
        from,
        180,
        'mousedown',
        1,
        'mousemove',
        '--window',
        id,
        to,
        180,
        'mouseup',
        1,
      );
    drag(300, 380);
    await expect.poll(changed, SLOW).toBeGreaterThan(20_000);
    drag(380, 300);
    await expect.poll(changed, SLOW).toBeLessThan(100);
    output('wmctrl', '-i', '-c', id);
    expect(await ended).toMatchObject(CLEAN);
  });
});

test('examples/three-wall.mjs spreads one scene over three processes', async () => {
  await windowManager();
  const { ended } = RUNTIMES.Node('examples/three-wall.mjs');
  const tiles = [await findWindow('Tile 0'), await findWindow('Tile 1'), await findWindow('Tile 2')];
  await expect.poll(() => Math.min(...tiles.map((id) => colours(screenshot(id)))), SLOW).toBeGreaterThan(500);
  keep('three-wall', screenshot());
  for (const id of tiles) output('wmctrl', '-i', '-c', id);
  expect(await ended).toMatchObject(CLEAN);
});

test('with no adapter, the error says what to install', async () => {
  const script =
    "require('vkpresent/webgpu').openCanvas().catch(({ code, message }) => console.log(code, message))";
  const { stdout } = await runNode(['-e', script], {
    env: { VK_DRIVER_FILES: join(tempFolder(), 'none.json') },
  });
  expect(stdout).toMatch(/^ERR_VK_NO_DEVICE.*mesa-vulkan-drivers\n.*Debian 12/);
});
