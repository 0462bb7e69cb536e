// What an HDR monitor is sent, and what the compositor is told.
import { expect, test } from 'vitest';
import { largestGap, signalOf } from '../rigs/colour';
import { encode } from '../rigs/pictures.mjs';
import { host } from '../rigs/host.mjs';
import { layer } from '../rigs/layer.mjs';
import { compile } from '../rigs/pixels';
import { cli, node, output, runNode, tempFolder } from '../rigs/processes';
import { code, rig, shared, show, warnings } from '../rigs/rig';

const middle = () => [
  ...host.run('ffmpeg', [
    '-v',
    'error',
    '-i',
    shared.display.screenshot(tempFolder()),
    '-vf',
    'crop=1:1',
    '-pix_fmt',
    'rgb24',
    '-f',
    'rawvideo',
    '-',
  ]),
];

async function expectOnScreen(swapchain, draw, space, rgb) {
  // A compositor shows a surface in sRGB as a monitor would, with a plain power of 2.2.
  const [shownIn, values] =
    swapchain.colorSpace === 'srgb' ? ['srgb-linear', rgb.map((part) => part ** 2.2)] : [space, rgb];
  const expected = signalOf(shownIn, values).map((signal) => 255 * signal);
  const gap = async () => {
    const frame = await swapchain.acquire();
    draw(frame);
    await frame.present().presented();
    return largestGap(middle(), expected);
  };
  await expect.poll(gap, { message: `${space} ${rgb} in ${swapchain.colorSpace}` }).toBeLessThanOrEqual(2);
}

const COLOURS = {
  srgb: [1, 0.2, 0.4],
  'srgb-linear': [4, 1, 0.25],
  'display-p3': [1, 0.2, 0.4],
  'rec2100-pq': [0.7, 0.5, 0.4],
};

test.each([
  ['srgb', 8],
  ['srgb', 10],
  ['srgb-linear', 16],
  ['display-p3', 8],
  ['display-p3', 10],
  ['rec2100-pq', 10],
  ['rec2100-pq', 16],
])('clear and shaders write values of %s at %d bits', async (colorSpace, bitDepth) => {
  const { gpu, swapchain } = await rig({ colorSpace, bitDepth });
  const rgb = COLOURS[colorSpace];
  await expectOnScreen(swapchain, (frame) => frame.clear([...rgb, 1]), colorSpace, rgb);
  const shader = await gpu.createShader(
    compile(
      `#version 450\nlayout(location = 0) out vec4 c; void main() { c = vec4(${rgb.toReversed()}, 1); }`,
    ),
  );
  await expectOnScreen(swapchain, (frame) => frame.draw(shader), colorSpace, rgb.toReversed());
});

test.each(['rec2100-pq', 'srgb-linear'])(
  'an upload of any space looks the same in %s',
  async (colorSpace) => {
    const { swapchain } = await rig({ colorSpace });
    for (const [space, rgb] of Object.entries(COLOURS)) {
      const layout = { width: 1, height: 1, format: 'rgba16float', colorSpace: space };
      // Weston cuts a colour that is outside its surface's primaries.
      if (space !== 'srgb' && space !== colorSpace && colorSpace === 'srgb-linear') continue;
      await expectOnScreen(
        swapchain,
        (frame) => frame.upload(encode('rgba16float', [rgb]), layout),
        space,
        rgb,
      );
    }
  },
);

test('colour survives recreation and configure, and a frame that is held keeps its own', async () => {
  const { swapchain } = await rig({ colorSpace: ['rec2100-pq', 'srgb'] });
  expect(swapchain).toMatchObject({
    colorSpace: 'rec2100-pq',
    bitDepth: 10,
    colorSpaces: Object.keys(COLOURS),
  });
  layer.fail('vkQueuePresentKHR', 'OUT_OF_DATE');
  await (await show(swapchain)).presented();
  await swapchain.configure({ imageCount: swapchain.imageCount + 1 });
  await expectOnScreen(swapchain, (frame) => frame.clear([0.7, 0.5, 0.4, 1]), 'rec2100-pq', [0.7, 0.5, 0.4]);

  const held = await swapchain.acquire();
  await swapchain.configure({ colorSpace: 'srgb-linear' });
  expect([held.map().length, held.colorSpace, swapchain.format]).toEqual([
    4 * held.width * held.height,
    'rec2100-pq',
    'rgba16float',
  ]);
  held.discard();
  for (const colorSpace of ['display-p3', 'srgb-linear', 'rec2100-pq', 'srgb']) {
    await swapchain.configure({ colorSpace });
    await expectOnScreen(
      swapchain,
      (frame) => frame.clear([...COLOURS[colorSpace], 1]),
      colorSpace,
      COLOURS[colorSpace],
    );
  }
  expect(swapchain.bitDepth).toBe(8);
});

test('the window goes on drawing when its metadata changes, and when another swapchain takes it over', async () => {
  const { gpu, where, swapchain } = await rig({ colorSpace: 'rec2100-pq' });
  const expectGrey = (chain, grey) =>
    expectOnScreen(chain, (frame) => frame.clear([grey, grey, grey, 1]), chain.colorSpace, [
      grey,
      grey,
      grey,
    ]);
  await expectGrey(swapchain, 0.2);
  for (const maxLuminance of [1000, 4000]) {
    await swapchain.configure({ hdrMetadata: { maxLuminance } });
    await expectGrey(swapchain, 0.3 + maxLuminance / 20_000);
  }
  await swapchain.close();
  await expectGrey(await gpu.createSwapchain(where, { colorSpace: 'srgb-linear' }), 0.1);
});

test('a format that the driver lists and then refuses gives way to the next, as a named fallback', async () => {
  const { swapchain } = await rig();
  layer.fail('vkCreateSwapchainKHR', 'INITIALIZATION_FAILED', { times: 2 });
  await swapchain.configure({ colorSpace: ['rec2100-pq', 'srgb-linear'] });
  await expectOnScreen(swapchain, (frame) => frame.clear([4, 1, 0.25, 1]), 'srgb-linear', [4, 1, 0.25]);
  expect([swapchain.colorSpace, warnings.splice(0)]).toEqual(['srgb-linear', ['VKPRESENT_FALLBACK']]);
});

test('a space that configure gives before the first frame is the one on the screen', async () => {
  const { swapchain } = await rig({ colorSpace: 'rec2100-pq' });
  await swapchain.configure({ colorSpace: 'srgb-linear' });
  await expectOnScreen(swapchain, (frame) => frame.clear([4, 1, 0.25, 1]), 'srgb-linear', [4, 1, 0.25]);
});

test('when the desktop takes a space away, the next in the list is used, or acquire says why not', async () => {
  const [wishes, only] = [
    await rig({ colorSpace: ['rec2100-pq', 'srgb'] }),
    await rig({ colorSpace: 'rec2100-pq' }),
  ];
  layer.set('only-srgb');
  await wishes.swapchain.configure({ imageCount: wishes.swapchain.imageCount + 1 });
  expect(wishes.swapchain).toMatchObject({ colorSpace: 'srgb', bitDepth: 8, colorSpaces: ['srgb'] });
  await expect(only.swapchain.configure({ imageCount: 8 })).rejects.toMatchObject(code('UNSUPPORTED'));
  layer.unset('only-srgb');
  expect((await only.swapchain.acquire()).colorSpace).toBe('rec2100-pq');
});

const told = (stderr) =>
  stderr.match(/set_(mastering_luminance|max_cll|max_fall)\(.*\)/g).map((request) => request.slice(4));
const DEBUG = { env: { WAYLAND_DEBUG: 'client' } };

test('the compositor is told of the metadata: at first, after a recreation, and when it changes', async () => {
  const script = `import { openDevice, openWindow } from 'vkpresent';
    const hdrMetadata = { maxLuminance: 1000, minLuminance: 0.05, maxContentLightLevel: 900, maxFrameAverageLightLevel: 300 };
    const swapchain = await (await openDevice()).createSwapchain(await openWindow(), { colorSpace: 'rec2100-pq', hdrMetadata });
    for (const change of [{}, { colorSpace: 'srgb' }, { colorSpace: 'rec2100-pq' }, { hdrMetadata: { maxLuminance: 600, maxContentLightLevel: 700 } }]) {
      await swapchain.configure(change);
      await (await swapchain.acquire()).present().presented();
      console.error('next');
    }
    process.exit();`;
  const steps = (await node(['--input-type=module', '-e', script], DEBUG).ended).stderr.split('next\n');
  const first = expect.arrayContaining(['max_cll(900)', 'max_fall(300)']);
  // The protocol's BT.2020 is 6, and an sRGB surface goes without a description.
  expect(steps.slice(0, 3).map((step) => step.includes('set_primaries_named(6)'))).toEqual([
    true,
    false,
    true,
  ]);
  expect([told(steps[0]), told(steps[2]), told(steps[3])]).toEqual([
    first,
    first,
    expect.arrayContaining(['max_cll(700)']),
  ]);
});

test.each([
  {},
  { maxLuminance: 1000 },
  { minLuminance: 5 },
  { maxContentLightLevel: 0.3 },
  { maxFrameAverageLightLevel: 400 },
  { maxLuminance: 10, minLuminance: 9.5, maxFrameAverageLightLevel: 1 },
])('the compositor takes partial metadata: %j', async (hdrMetadata) => {
  const { swapchain } = await rig({ colorSpace: 'rec2100-pq', hdrMetadata });
  expect((await (await show(swapchain)).presented()).status).toBe('presented');
});

test('info shows the spaces', async () => {
  expect((await runNode([cli, 'info'])).stdout).toMatch(
    /colour +srgb \(8, 10, 16 bits\)[^]*rec2100-pq \(.*10, 16 bits\)/,
  );
});

test('the video example plays HDR10, and passes its metadata on', async () => {
  const file = `${tempFolder()}/hdr.mkv`;
  const x265 =
    'log-level=none:master-display=G(8500,39850)B(6550,2300)R(35400,14600)WP(15635,16450)L(10000000,50):max-cll=800,200';
  const tags = ['-color_primaries', 'bt2020', '-color_trc', 'smpte2084', '-colorspace', 'bt2020nc'];
  output(
    'ffmpeg',
    '-v',
    'error',
    '-f',
    'lavfi',
    '-i',
    'testsrc=size=128x96:rate=24:duration=0.25',
    '-pix_fmt',
    'yuv420p10le',
    '-c:v',
    'libx265',
    '-x265-params',
    x265,
    ...tags,
    file,
  );
  const { code: exit, stderr } = await runNode(['examples/video.mjs', file], DEBUG);
  expect([exit, told(stderr)]).toEqual([0, expect.arrayContaining(['max_cll(800)', 'max_fall(200)'])]);
  const onSdr = await runNode(['examples/video.mjs', file], {
    env: { VK_INSTANCE_LAYERS: 'VK_LAYER_VKPRESENT_test', VKPRESENT_TEST_COMMANDS: 'set only-srgb' },
  });
  expect(onSdr).toMatchObject({ code: 0, stderr: '' });
});
