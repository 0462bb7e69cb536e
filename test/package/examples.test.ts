// Runs each example on a real X server, looks at its window, and closes it as a user would.
import { copyFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { beforeEach, expect, test } from 'vitest';
import { difference, keep, pixelAt, screenshot } from '../rigs/pixels';
import { hlgOf } from '../rigs/colour';
import { cli, node, output, root, runNode, tempFolder } from '../rigs/processes';
import { display } from '../rigs/rig';
import { findWindow, windowManager } from '../rigs/x11';

const colours = ({ data }) => new Set(new Uint32Array(data.buffer)).size;
const env = { VK_INSTANCE_LAYERS: 'VK_LAYER_KHRONOS_validation' };
const CLEAN = { code: 0, stderr: '', stdout: expect.not.stringContaining('Validation') };

// test/display runs display-wall, test/system kiosk, test/drawing runs opengl, and test/webgpu runs golden-image and these.
const WEBGPU_EXAMPLES = ['three', 'three-wall', 'triangle'];
const EXAMPLES = {
  hello: { title: 'Hello', looksRight: (shot) => pixelAt(shot, 9, 9).join() === '0,102,204,255' },
  'tutorial/app': {
    title: 'Tutorial',
    looksRight: (shot) =>
      Math.abs(pixelAt(shot, 9, 9)[0] + pixelAt(shot, 9, 9)[2] - 255) <= 1 && pixelAt(shot, 9, 9)[1] === 0,
  },
  canvas: { title: 'Canvas', looksRight: (shot) => colours(shot) > 100 && pixelAt(shot, 603, 334)[0] > 100 },
  shader: { title: 'Shader', looksRight: (shot) => colours(shot) > 5000 },
  input: {
    title: 'Input',
    looksRight: (shot) => colours(shot) > 50 && pixelAt(shot, 600, 9).join() === '16,21,31,255',
  },
  sdl: { title: 'SDL', looksRight: (shot) => pixelAt(shot, 9, 9).slice(0, 2).join() === '153,51' },
  record: { title: 'Record', looksRight: (shot) => Math.abs(pixelAt(shot, 9, 9)[0] - 230) <= 1 },
};

beforeEach(async () => {
  await display('x11', { width: 800, height: 420 });
  await windowManager();
});

test.each(Object.keys(EXAMPLES))('examples/%s.mjs draws, and ends cleanly', async (name) => {
  const { title, looksRight } = EXAMPLES[name];
  const { ended } = node([`examples/${name}.mjs`], { env });
  const id = await findWindow(title);
  await expect.poll(() => looksRight(screenshot(id)), { timeout: 60_000 }).toBe(true);
  keep(name, screenshot());
  output('wmctrl', '-i', '-c', id);
  expect(await ended).toMatchObject(CLEAN);
});

/** A blue film whose left half turns red after a second. */
function clip(seconds) {
  const file = join(tempFolder(), 'clip.mkv');
  const source = `color=0x3060c0:size=322x182:rate=1:duration=${seconds},drawbox=w=160:color=red:t=fill:enable=gte(t\\,1)`;
  output('ffmpeg', '-v', 'error', '-f', 'lavfi', '-i', source, '-c:v', 'ffv1', file);
  return file;
}

test('examples/video.mjs plays a file at its own size', async () => {
  const { ended } = node(['examples/video.mjs', clip(120)], { env });
  const id = await findWindow('Video');
  const corners = (shot) => [...pixelAt(shot, 0, 0), ...pixelAt(shot, 321, 181)];
  await expect
    .poll(() => difference(corners(screenshot(id)), [255, 0, 0, 255, 0x30, 0x60, 0xc0, 255]))
    .toBeLessThanOrEqual(4);
  output('wmctrl', '-i', '-c', id);
  expect(await ended).toMatchObject(CLEAN);
});

test.each([
  ['anamorphic', 'setsar=2,format=yuv420p', [], [644, 182]],
  ['4:4:4', 'format=yuv444p10le', [], [322, 182]],
  [
    'HLG',
    `format=yuv422p10le,lutyuv=${hlgOf([0x30, 0x60, 0xa0]).join(':')}`,
    ['-color_trc', 'arib-std-b67', '-color_primaries', 'bt2020', '-colorspace', 'bt2020nc'],
    [322, 182],
  ],
])('examples/video.mjs shows a file that is %s in its shape and colours', async (_, filters, tags, size) => {
  const file = join(tempFolder(), 'clip.mkv');
  const source = `color=0x3060a0:size=322x182:rate=1:duration=120,${filters}`;
  output('ffmpeg', '-v', 'error', '-f', 'lavfi', '-i', source, '-c:v', 'ffv1', ...tags, file);
  const { ended } = node(['examples/video.mjs', file], { env });
  const id = await findWindow('Video');
  await expect
    .poll(() => difference(pixelAt(screenshot(id), 0, 0), [0x30, 0x60, 0xa0, 255]))
    .toBeLessThanOrEqual(4);
  expect(screenshot(id)).toMatchObject({ width: size[0], height: size[1] });
  output('wmctrl', '-i', '-c', id);
  expect(await ended).toMatchObject(CLEAN);
});

test('examples/video.mjs gives each frame of a variable rate its own time', async () => {
  const file = join(tempFolder(), 'clip.mkv');
  const source = 'testsrc=size=64x48:rate=10:duration=0.5,settb=1/1000,setpts=N*N*30+500';
  output(
    'ffmpeg',
    '-v',
    'error',
    '-f',
    'lavfi',
    '-i',
    source,
    '-vsync',
    'passthrough',
    '-enc_time_base',
    '1/1000',
    '-c:v',
    'ffv1',
    file,
  );
  const spy = `import { Frame } from '${pathToFileURL(join(root, 'dist/drawing/frame.js'))}';
    const { present } = Frame.prototype;
    Frame.prototype.present = function (options) { console.log(String(options.atNs)); return present.call(this, options); };`;
  const { stdout } = await runNode(
    ['--import', `data:text/javascript,${encodeURIComponent(spy)}`, 'examples/video.mjs', file],
    { env },
  );
  const times = stdout.trim().split('\n').map(BigInt);
  expect(times.map((time) => Number(time - times[0]) / 1e6)).toEqual([0, 30, 120, 270, 480]);
});

test('examples/video.mjs ends with its file, and no sooner than its rate allows', async () => {
  const [file, started] = [clip(3), performance.now()];
  expect(await runNode(['examples/video.mjs', file], { env })).toMatchObject(CLEAN);
  expect(performance.now() - started).toBeGreaterThan(2000);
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

test("the tutorial's commands for CI test its picture, measure its latency, and judge the run", async () => {
  const [cwd, folder] = [tempFolder(), join(root, 'examples/tutorial')];
  const run = (...args) => runNode([cli, 'run', '--', process.execPath, ...args], { cwd });
  expect(await run('--test', join(folder, 'scene.test.mjs'))).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('pass 1'),
  });
  expect(await run(join(folder, 'measure.mjs'))).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('start to display'),
  });
  copyFileSync(join(cwd, 'now.json'), join(cwd, 'baseline.json'));
  expect(await runNode([cli, 'report', 'now.json', '--baseline', 'baseline.json'], { cwd })).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('frames shown'),
  });
});

test('no example is left without a test', () => {
  const names = readdirSync(join(root, 'examples')).filter((name) => !/\.(frag|png|service)$/.test(name));
  expect(names.map((name) => name.replace('.mjs', '')).sort()).toEqual(
    [
      ...Object.keys(EXAMPLES).map((name) => name.split('/')[0]),
      ...WEBGPU_EXAMPLES,
      'video',
      'video-wall',
      'display-wall',
      'kiosk',
      'opengl',
      'golden-image',
    ].sort(),
  );
});
