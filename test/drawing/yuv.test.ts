import { expect, test } from 'vitest';
import { host } from '../rigs/host.mjs';
import { difference, pixelAt } from '../rigs/pixels';
import { rig } from '../rigs/rig';

const half = (length) => Math.ceil(length / 2);
const noise = (length) => Uint8Array.from({ length }, (_, at) => Math.imul(at + 1, 2654435761) >>> 24);
const picture = (width, height) => noise(width * height + 2 * half(width) * half(height));

/** ffmpeg's conversion. Each chroma sample is first given to its four pixels, where ffmpeg would stretch an odd size. */
function byFfmpeg(data, width, height, { format, matrix, range }) {
  const [area, samples] = [width * height, half(width) * half(height)];
  const full = Uint8Array.from({ length: area * 3 }, (_, at) => {
    const [plane, x, y] = [Math.floor(at / area), at % width, Math.floor((at % area) / width)];
    const sample = (y >> 1) * half(width) + (x >> 1);
    if (plane === 0) return data[at];
    return data[area + (format === 'nv12' ? sample * 2 + plane - 1 : (plane - 1) * samples + sample)];
  });
  const even = width % 2 === 0 && height % 2 === 0;
  const layout = even ? { i420: 'yuv420p', nv12: 'nv12' }[format] : 'yuv444p';
  const filter = `scale=in_color_matrix=${matrix}:in_range=${range}:flags=neighbor+accurate_rnd+full_chroma_int`;
  const args = `-v error -f rawvideo -pix_fmt ${layout} -s ${width}x${height} -i - -vf ${filter} -f rawvideo -pix_fmt rgba -`;
  return host.run('ffmpeg', args.split(' '), even ? data : full);
}

async function shown(swapchain, data, layout) {
  const frame = await swapchain.acquire();
  frame.upload(data, layout);
  return frame.present({ capture: true }).pixels();
}

const open = async (width, height) => (await rig({ width, height })).swapchain;

test.each([
  ['i420', 70, 38],
  ['nv12', 70, 38],
  ['i420', 67, 35],
  ['nv12', 67, 35],
])('%s at %ix%i is within 3 levels of ffmpeg, for each matrix and range', async (format, width, height) => {
  const swapchain = await open(width, height);
  // Within the limited range, outside which ffmpeg's sums overflow.
  const data = picture(width, height).map((value) => 16 + (value % 220));
  for (const matrix of ['bt601', 'bt709', 'bt2020']) {
    for (const range of ['limited', 'full']) {
      const layout = { format, matrix, range, filter: 'nearest' };
      const ours = (await shown(swapchain, data, layout)).data;
      expect(
        difference(ours, byFfmpeg(data, width, height, layout)),
        `${matrix} ${range}`,
      ).toBeLessThanOrEqual(3);
    }
  }
});

test('planes may lie anywhere, in any order and with any strides', async () => {
  const swapchain = await open(35, 5);
  const packed = picture(35, 5);
  const expected = await shown(swapchain, packed, { format: 'i420', matrix: 'bt709', range: 'limited' });
  const spread = (planes) => {
    const data = new Uint8Array(1000).fill(0xee);
    let used = 0;
    planes.forEach(({ offset, stride }, index) => {
      const [bytes, rows] = index === 0 ? [35, 5] : [18, 3];
      for (let y = 0; y < rows; y++) data.set(packed.subarray(used, (used += bytes)), offset + y * stride);
    });
    return data;
  };
  const at = (...pairs) => pairs.map(([offset, stride]) => ({ offset, stride }));
  const planes = at([301, 41], [150, 19], [3, 32]);
  expect(await shown(swapchain, spread(planes), { format: 'i420', planes })).toEqual(expected);
  expect(
    await shown(swapchain, spread(at([0, 40], [200, 20], [260, 20])), { format: 'i420', stride: 40 }),
  ).toEqual(expected);
});

test('a YUV picture is scaled to fit', async () => {
  const layout = { format: 'nv12', width: 2, height: 2, fit: 'contain', filter: 'nearest' };
  const pixels = await shown(await open(40, 20), Uint8Array.of(235, 16, 16, 126, 128, 128), layout);
  const greys = [
    [9, 0],
    [10, 0],
    [20, 0],
    [29, 19],
    [30, 19],
  ].map(([x, y]) => pixelAt(pixels, x, y)[1]);
  expect(greys).toEqual([0, 255, 0, 128, 0]);
});

test('a short or overlapping plane gets a clear error, and the frame stays usable', async () => {
  const swapchain = await open(6, 4);
  const data = picture(6, 4);
  const expected = await shown(swapchain, data, { format: 'nv12' });
  const frame = await swapchain.acquire();
  const luma = { offset: 0, stride: 6 };
  const nv12 = (chroma) => ({ format: 'nv12', planes: [luma, chroma] });
  frame.upload(data, { format: 'nv12' });
  for (const [layout, kind, message] of [
    [nv12({ offset: 25, stride: 6 }), RangeError, 'at least 37 bytes (6x4, nv12 plane 1 at offset 25'],
    [nv12({ offset: 23, stride: 6 }), RangeError, 'planes[0] (bytes 0 to 23) and planes[1] (bytes 23 to 34)'],
    [nv12({ offset: 24, stride: 5 }), RangeError, 'for planes[1].stride'],
    [nv12({ offset: -1, stride: 6 }), RangeError, 'for planes[1].offset'],
    [nv12(undefined), TypeError, 'for planes[1].offset'],
    [{ format: 'i420', planes: [luma] }, TypeError, 'an array of 3 for planes'],
    [{ format: 'i420', height: 5 }, RangeError, 'at least 48 bytes'],
    [{ format: 'i420', stride: 6, planes: [] }, TypeError, 'stride or planes'],
    [{ format: 'i420', matrix: 'srgb' }, TypeError, "'bt601', 'bt709', 'bt2020' for matrix"],
    [{ width: 3, height: 3, range: 'full' }, TypeError, 'a YUV format, since range is given'],
    [{ format: 'i420', chromaSiting: 'right' }, TypeError, "'left', 'center', 'top-left' for chromaSiting"],
    [{ format: 'i444' }, RangeError, 'at least 72 bytes'],
  ]) {
    expect(() => frame.upload(data, layout)).toThrow(kind);
    expect(() => frame.upload(data, layout)).toThrow(message);
  }
  expect(await frame.present({ capture: true }).pixels()).toEqual(expected);
});

test.each([
  ['left', [0, 50, 100, 100], [0, 25, 75, 100]],
  ['center', [0, 25, 75, 100], [0, 25, 75, 100]],
  ['top-left', [0, 50, 100, 100], [0, 50, 100, 100]],
])('chroma that is sited %s is interpolated from there', async (chromaSiting, across, down) => {
  // In BT.601's full range, these add 100.9 to red and 101 to blue.
  const data = Uint8Array.of(...Array(16).fill(100), 128, 185, 128, 185, 128, 128, 200, 200);
  const layout = { format: 'i420', width: 4, height: 4, matrix: 'bt601', range: 'full', chromaSiting };
  const pixels = await shown(await open(64, 48), data, {
    ...layout,
    into: { x: 0, y: 0, width: 4, height: 4 },
  });
  const added = (part, at) => [0, 1, 2, 3].map((step) => pixelAt(pixels, ...at(step))[part] - 100);
  expect(
    difference(
      added(2, (x) => [x, 0]),
      across,
    ),
  ).toBeLessThanOrEqual(1);
  expect(
    difference(
      added(0, (y) => [0, y]),
      down,
    ),
  ).toBeLessThanOrEqual(1);
});
