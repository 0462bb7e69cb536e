// Uploads at each depth and between spaces, by their captures. In a row whose device counts as a GPU, a shader converts.
import { beforeEach, expect, test } from 'vitest';
import { eetf, ffmpeg, largestGap, pq, rgbOf } from '../rigs/colour';
import { layer } from '../rigs/layer.mjs';
import { encode, toHalf } from '../rigs/pictures.mjs';
import { compile } from '../rigs/pixels';
import { code, rig } from '../rigs/rig';

// The kiosk shell gives a window all of the screen.
const [width, height] = [160, 120];
const SIZE = `${width}x${height}`;
let seed;
beforeEach(() => void (seed = 1));
const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;

async function swapchainOf(options) {
  const { swapchain } = await rig({ width, height, ...options });
  return swapchain;
}

async function capture(swapchain, draw) {
  const frame = await swapchain.acquire();
  draw(frame);
  return await frame.present({ capture: true }).values();
}

const converted = (swapchain, data, layout) => capture(swapchain, (frame) => frame.upload(data, layout));

const FORMATS = ['rgba8', 'bgra8', 'rgb10a2', 'bgr10a2', 'rgba16float'];

test.each([
  ['srgb', 10],
  ['srgb', 16],
  ['display-p3', 8],
  ['display-p3', 10],
  ['display-p3', 16],
])(
  'in %s at %d bits, every format arrives whole, and so does what is mapped',
  async (colorSpace, bitDepth) => {
    const swapchain = await swapchainOf({ colorSpace, bitDepth });
    const colours = Array.from({ length: width * height }, () => [random(), random(), random()]);
    const step = (format) => (format.endsWith('8') ? 1 / 255 : 1 / 1023);
    for (const format of FORMATS) {
      const data = encode(format, colours);
      const values = await converted(swapchain, data, { format });
      const isDithered = format === 'rgba16float' ? bitDepth < 16 : format.includes('10') && bitDepth === 8;
      expect(largestGap(rgbOf(values), colours.flat()), format).toBeLessThan(
        0.51 * step(format) + (isDithered ? 1 : 0.51) * step(swapchain.format),
      );
    }
    const frame = await swapchain.acquire();
    frame.map().set(new Uint8Array(encode(frame.format, colours).buffer));
    frame.record(({ format }) =>
      expect(format).toBe({ rgba8: 37, rgb10a2: 64, bgr10a2: 58, rgba16float: 97 }[frame.format]),
    );
    const presentation = frame.present({ capture: true });
    expect(largestGap(rgbOf(await presentation.values()), colours.flat())).toBeLessThan(
      0.51 * step(frame.format),
    );
    expect(
      largestGap(
        rgbOf(await presentation.pixels()),
        colours.flat().map((part) => 255 * part),
      ),
    ).toBeLessThan(0.7);
  },
);

const ZSCALE = {
  srgb: ['bt709', 'iec61966-2-1'],
  'display-p3': ['smpte432', 'iec61966-2-1'],
  'rec2100-pq': ['bt2020', 'smpte2084'],
  rec2020: ['bt2020', 'iec61966-2-1'],
};

test.each([
  ['p010', 'rec2100-pq', 'rec2100-pq', 'limited'],
  ['i420p10', 'rec2100-pq', 'rec2100-pq', 'full'],
  ['i420p10', 'srgb', 'rec2100-pq', 'limited'],
  ['nv12', 'srgb', 'rec2100-pq', 'limited'],
  ['i420', 'display-p3', 'srgb', 'full'],
  ['p010', 'srgb', 'display-p3', 'limited'],
  ['i420p10', 'rec2020', 'srgb', 'limited'],
])("%s in %s, shown in %s, is within 2 of 1,023 of ffmpeg's zscale (%s)", async (format, from, to, range) => {
  const planar = format.includes('10') ? 'yuv420p10le' : 'yuv420p';
  const [Samples, most] = format.includes('10') ? [Uint16Array, 1024] : [Uint8Array, 256];
  // Colours that RGB can hold.
  const samples = Samples.from(
    { length: width * height * 1.5 },
    (_, at) => most * (at < width * height ? 0.3 + 0.4 * random() : 0.4 + 0.2 * random()),
  );
  const matrix = from.startsWith('rec2') ? 'bt2020nc' : 'bt709';
  const zscale = `zscale=min=${matrix}:rin=${range}:pin=${ZSCALE[from][0]}:tin=${ZSCALE[from][1]}:p=${ZSCALE[to][0]}:t=${ZSCALE[to][1]}:m=gbr:r=full:npl=203:agamma=0:filter=point:chromalin=center`;
  const planes = new Float32Array(Uint8Array.from(ffmpeg(samples, SIZE, planar, 'gbrpf32le', zscale)).buffer);
  const expected = Array.from({ length: planes.length }, (_, at) =>
    Math.min(1, Math.max(0, planes[[2, 0, 1][at % 3] * width * height + Math.floor(at / 3)])),
  );
  const data = format.startsWith('i420')
    ? samples
    : ffmpeg(samples, SIZE, planar, format === 'p010' ? 'p010le' : 'nv12');
  const values = await converted(await swapchainOf({ colorSpace: to, bitDepth: 10 }), data, {
    format,
    colorSpace: from,
    range,
    filter: 'nearest',
  });
  expect(largestGap(rgbOf(values), expected)).toBeLessThanOrEqual(2 / 1023);
});

test('HDR on an SDR screen keeps its dark tones, and is bent, not clipped, up to its peak', async () => {
  const nits = [1, 20, 80, 203, 400, 700, 1000, 4000];
  const layout = {
    width: nits.length,
    height: 1,
    format: 'rgba16float',
    colorSpace: 'rec2100-pq',
    filter: 'nearest',
  };
  const data = encode(
    'rgba16float',
    nits.map((level) => Array(3).fill(pq(level))),
  );
  const swapchain = await swapchainOf({ bitDepth: 10 });
  const levels = ({ data: shown }) => nits.map((_, at) => 1023 * shown[4 * 20 * at]);
  const srgb = (level) => 1023 * (1.055 * (level / 203) ** (1 / 2.4) - 0.055);
  const bent = nits.map((level) => srgb(eetf(level, 1000, 203)));
  const values = await converted(swapchain, data, layout);
  expect(largestGap(levels(values), bent)).toBeLessThan(3);
  await swapchain.configure({ hdrMetadata: { maxLuminance: 1000, maxContentLightLevel: 4000 } });
  const [at700, at1000, at4000] = levels(await converted(swapchain, data, layout)).slice(-3);
  expect([at700 + 2 < at1000, at1000 + 2 < at4000, Math.round(at4000)]).toEqual([true, true, 1023]);
});

test("HLG is shown as BT.2100's display of 1,000 nits shows it, with its white at 203", async () => {
  const scene = (signal) =>
    signal <= 0.5 ? signal ** 2 / 3 : (Math.exp((signal - 0.55991073) / 0.17883277) + 0.28466892) / 12;
  const colours = [
    [0.75, 0.75, 0.75],
    [1, 1, 1],
    [0.25, 0.5, 0.875],
    [0.625, 0.125, 0.25],
  ];
  const layout = { width: 4, height: 1, format: 'rgba16float', colorSpace: 'rec2100-hlg', filter: 'nearest' };
  const swapchain = await swapchainOf({ colorSpace: 'rec2100-pq', hdrMetadata: { maxLuminance: 400 } });
  const { data } = await converted(swapchain, encode('rgba16float', colours), layout);
  expect(data[0]).toBeCloseTo(pq(203), 2);
  for (const [index, [r, g, b]] of colours.map((rgb) => rgb.map(scene)).entries()) {
    const gain = 1000 * (0.2627 * r + 0.678 * g + 0.0593 * b) ** 0.2;
    expect(
      largestGap(
        data.subarray(4 * 40 * index),
        [r, g, b].map((part) => pq(part * gain)),
      ),
    ).toBeLessThan(1.1 / 1023);
  }
});

test("P010's greys have no tint, and its white is whole", async () => {
  const data = Uint16Array.from([64, 502, 700, 940, 512, 512, 512, 512], (sample) => sample << 6);
  const layout = { width: 4, height: 1, format: 'p010', filter: 'nearest' };
  const { data: shown } = await converted(await swapchainOf({ bitDepth: 10 }), data, layout);
  const levels = [0, 40, 80, 120].map((x) => new Set(shown.subarray(4 * x, 4 * x + 3)));
  expect([levels.map(({ size }) => size), ...levels[0], ...levels[3]]).toEqual([[1, 1, 1, 1], 0, 1]);
});

test('a shader goes on working as the depth changes, and an SDR swapchain is given no metadata', async () => {
  const swapchain = await swapchainOf({ hdrMetadata: { maxLuminance: 1000 } });
  const shader = await swapchain.device.createShader(
    compile('#version 450\nlayout(location = 0) out vec4 c; void main() { c = vec4(0.2); }'),
  );
  for (const bitDepth of [10, 16, 8]) {
    await swapchain.configure({ bitDepth });
    expect((await capture(swapchain, (frame) => frame.draw(shader))).data[0]).toBeCloseTo(0.2, 2);
  }
  expect(layer.calls().vkSetHdrMetadataEXT).toBeUndefined();
  await swapchain.configure({ colorSpace: 'rec2100-pq', bitDepth: 10 });
  await capture(swapchain, (frame) => frame.draw(shader));
  expect(layer.calls().vkSetHdrMetadataEXT).toBeGreaterThan(0);
});

test('a picture of an odd size, with padded planes, is scaled and placed', async () => {
  const stride = 14;
  const data = new Uint16Array(7 * 3 + 2 * 4 * 2).fill(512).fill(940, 0, 21);
  const layout = { width: 3, height: 3, stride, format: 'i420p10', fit: 'contain' };
  const { data: shown } = await converted(await swapchainOf({ bitDepth: 10 }), data, layout);
  expect([19, 20, 139, 140].map((x) => shown[4 * (60 * width + x)])).toEqual([0, 1, 1, 0]);
});

test.each(['srgb', 'rec2100-pq'])(
  'NaN and infinity in half floats are black and white in %s',
  async (colorSpace) => {
    const data = Uint16Array.from(
      [0x7e00, 0x7c00, 0xfc00, toHalf(2 ** -24)].flatMap((half) => [half, half, half, 0x3c00]),
    );
    const layout = {
      width: 4,
      height: 1,
      format: 'rgba16float',
      colorSpace: 'srgb-linear',
      filter: 'nearest',
    };
    const { data: shown } = await converted(await swapchainOf({ colorSpace }), data, layout);
    expect(
      largestGap(
        [0, 1, 2, 3].map((at) => shown[4 * 40 * at]),
        [0, 1, 0, 0],
      ),
    ).toBeLessThan(0.003);
  },
);

test('bad values are argument errors, and a space that the surface lacks lists those that it has', async () => {
  const swapchain = await swapchainOf({});
  for (const [changes, error] of [
    [{ colorSpace: 'hlg' }, TypeError],
    [{ colorSpace: [] }, TypeError],
    [{ bitDepth: 12 }, RangeError],
    [{ bitDepth: '10' }, TypeError],
    [{ hdrMetadata: { maxLuminance: -1 } }, RangeError],
    [{ hdrMetadata: { maxLuminance: 100, minLuminance: 200 } }, RangeError],
    [{ hdrMetadata: { maxCll: 1 } }, TypeError],
  ])
    await expect(swapchain.configure(changes)).rejects.toThrow(error);
  layer.set('only-srgb');
  await expect(swapchain.configure({ colorSpace: 'rec2100-pq' })).rejects.toMatchObject({
    ...code('UNSUPPORTED'),
    message: expect.stringContaining('It has srgb (8, 10, 16 bits).'),
  });
  const frame = await swapchain.acquire();
  expect(frame.colorSpace).toBe('srgb');
  expect(() => frame.clear([2, 0, 0, 1])).toThrow(RangeError);
  expect(() => frame.upload(new Uint8Array(4 * width * height), { format: 'rgba16float' })).toThrow(
    'at least',
  );
  expect(() => frame.upload(new Uint8Array(4), { width: 1, height: 1, colorSpace: 'p3' })).toThrow(TypeError);
});
