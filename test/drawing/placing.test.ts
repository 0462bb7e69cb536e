// What scaling, cropping, turning, blending and dithering must give, on whichever engine the row has.
import { expect, test } from 'vitest';
import { encode } from '../rigs/pictures.mjs';
import { difference, pattern, pixelAt, solid } from '../rigs/pixels';
import { capture, rig } from '../rigs/rig';

const [WIDTH, HEIGHT] = [64, 48];
const GROUND = [51, 102, 153, 255];
const rect = (x, y, width, height) => ({ x, y, width, height });
const open = async () => (await rig({ width: WIDTH, height: HEIGHT })).swapchain;
const image = (width, height, colourAt) => ({
  width,
  height,
  data: Uint8Array.from(
    { length: 4 * width * height },
    (_, at) => colourAt((at >> 2) % width, Math.floor(at / 4 / width))[at % 4],
  ),
});
const over = (swapchain, ...args) =>
  capture(swapchain, (frame) => {
    frame.clear(GROUND.map((part) => part / 255));
    frame.upload(...args);
  });
const greens = ({ data }) => data.filter((_, at) => at % 4 === 1);

test.each([0, 90, 180, 270])(
  'a crop that is turned by %d arrives byte for byte, clipped, and the rest is untouched',
  async (rotation) => {
    const swapchain = await open();
    const source = { width: 90, height: 70, data: pattern(90, 70) };
    const crop = rect(3, 5, 71, 40);
    const [width, height] = rotation % 180 ? [40, 71] : [71, 40];
    for (const into of [rect(2, 1, width, height), rect(-9, -30, width, height)]) {
      const expected = image(WIDTH, HEIGHT, (column, row) => {
        const [x, y] = [column - into.x, row - into.y];
        if (x < 0 || y < 0 || x >= width || y >= height) return GROUND;
        const [left, up] = [width - 1 - x, height - 1 - y];
        const [u, v] = { 0: [x, y], 90: [y, left], 180: [left, up], 270: [up, x] }[rotation];
        return pixelAt(source, crop.x + u, crop.y + v);
      });
      expect(await over(swapchain, source, { crop, rotation, into })).toEqual(expected);
    }
  },
);

test('a picture that lies outside the frame draws nothing, and around one that fills a part, the frame is black', async () => {
  const swapchain = await open();
  const white = image(2, 2, () => [255, 255, 255, 255]);
  expect((await over(swapchain, white, { into: rect(WIDTH, 0, 9, 9) })).data).toEqual(
    solid(WIDTH, HEIGHT, GROUND),
  );
  const part = await capture(swapchain, (frame) =>
    frame.upload(white, { into: rect(10, 10, 40, 20), fit: 'contain' }),
  );
  expect([19, 20, 39, 40].map((x) => pixelAt(part, x, 10)[0])).toEqual([0, 255, 255, 0]);
  expect(pixelAt(part, 0, 0)).toEqual([0, 0, 0, 255]);
});

test("'contain' keeps the shape of the turned crop", async () => {
  const white = image(50, 50, () => [255, 255, 255, 255]);
  const pixels = await over(await open(), white, { crop: rect(0, 0, 40, 10), rotation: 90, fit: 'contain' });
  expect([25, 26, 37, 38].map((x) => pixelAt(pixels, x, 0)[0])).toEqual([51, 255, 255, 51]);
});

test("nothing outside a crop bleeds into it, such as a decoder's padding", async () => {
  const swapchain = await open();
  const [width, height] = [128, 136];
  const data = new Uint8Array(width * height * 1.5).fill(126, 0, width * 128);
  data.fill(128, width * height, width * height + width * 64);
  for (const into of [rect(0, 0, WIDTH, HEIGHT), rect(-400, -400, 464, 448)]) {
    const pixels = await over(swapchain, data, {
      width,
      height,
      format: 'nv12',
      crop: rect(1, 1, 127, 127),
      into,
    });
    expect(pixels.data).toEqual(solid(WIDTH, HEIGHT, [128, 128, 128, 255]));
  }
});

test('tiles that share one large `into` join with no seam', async () => {
  const swapchain = await open();
  const source = { width: 23, height: 17, data: pattern(23, 17) };
  const tile = (x) => over(swapchain, source, { into: rect(-x, 0, 100, HEIGHT) });
  const [left, right] = [await tile(0), await tile(32)];
  expect(image(32, HEIGHT, (x, y) => pixelAt(right, x, y))).toEqual(
    image(32, HEIGHT, (x, y) => pixelAt(left, 32 + x, y)),
  );
});

test.each([128, 192, 165, 450])(
  'a thin line keeps its light wherever it is among %d columns, edges included',
  async (width) => {
    const swapchain = await open();
    for (const line of [0, 1, 60, 61, 62, 63, width - 1]) {
      const pixels = await over(
        swapchain,
        image(width, 2, (x) => [0, x === line ? 255 : 0, 0, 255]),
      );
      const light = greens(pixels)
        .subarray(0, WIDTH)
        .reduce((a, b) => a + b);
      expect(Math.abs((light * width) / WIDTH / 255 - 1), `at ${line}`).toBeLessThan(0.07);
    }
  },
);

test('a picture that shrinks to one pixel becomes its mean', async () => {
  const stripes = image(600, 300, (x) => [0, x % 4 === 0 ? 240 : 0, 0, 255]);
  expect(pixelAt(await over(await open(), stripes, { into: rect(0, 0, 1, 1) }), 0, 0)).toEqual([
    0, 60, 0, 255,
  ]);
});

test("'nearest' makes no colour that the picture lacks", async () => {
  const swapchain = await open();
  for (const size of [7, 150]) {
    const board = image(size, size, (x, y) => [0, (x + y) % 2 ? 255 : 10, 0, 255]);
    expect(new Set(greens(await over(swapchain, board, { filter: 'nearest' })))).toEqual(new Set([10, 255]));
  }
});

test('alpha covers what is there as in a browser, and is only copied without `blend`', async () => {
  const swapchain = await open();
  const into = rect(1, 0, 3, 1);
  const colours = (pixels) => [1, 2, 3].flatMap((x) => pixelAt(pixels, x, 0));
  const straight = {
    width: 3,
    height: 1,
    data: Uint8Array.of(250, 0, 100, 0, 250, 0, 100, 102, 250, 0, 100, 255),
  };
  const premultiplied = { ...straight, data: Uint8Array.of(0, 0, 0, 0, 100, 0, 40, 102, 250, 0, 100, 255) };
  const expected = [...GROUND, 131, 61, 132, 255, 250, 0, 100, 255];
  expect(colours(await over(swapchain, straight, { into, blend: 'straight' }))).toEqual(expected);
  expect(colours(await over(swapchain, premultiplied, { into, blend: 'premultiplied' }))).toEqual(expected);
  expect(colours(await over(swapchain, straight, { into }))).toEqual([...straight.data]);
  const onNothing = await capture(swapchain, (frame) =>
    frame.upload(straight, { blend: 'straight', filter: 'nearest' }),
  );
  expect(pixelAt(onNothing, 32, 0)).toEqual([100, 0, 40, 255]);
});

test('the colour of clear pixels leaves no fringe on a scaled layer', async () => {
  const layer = image(4, 4, (x) => (x < 2 ? [255, 0, 255, 0] : GROUND));
  const pixels = await over(await open(), layer, { blend: 'straight' });
  expect(difference(pixels.data, solid(WIDTH, HEIGHT, GROUND))).toBeLessThanOrEqual(1);
});

test('going to fewer bits is dithered, the same way each time, and black and white stay whole', async () => {
  const swapchain = await open();
  const shown = async (level, layout) =>
    greens(
      await over(swapchain, encode('rgb10a2', [[0, level / 1023, 0]]), {
        width: 1,
        height: 1,
        format: 'rgb10a2',
        ...layout,
      }),
    );
  for (const level of [0, 402, 403, 404, 1023]) {
    const values = await shown(level);
    expect(values.reduce((a, b) => a + b, 0) / values.length).toBeCloseTo((level * 255) / 1023, 1);
    expect(new Set(values).size).toBe(level % 1023 === 0 ? 1 : 2);
    expect(await shown(level, { rotation: 90 })).toEqual(values);
  }
});

test("a byte's colour stays flat when half floats carry it", async () => {
  const greys = Array.from({ length: 256 }, (_, level) => Array(3).fill(level / 255));
  const swapchain = await open();
  for (let first = 0; first < 256; first += 8) {
    const layout = {
      width: 256,
      height: 1,
      format: 'rgba16float',
      crop: rect(first, 0, 8, 1),
      filter: 'nearest',
    };
    const shown = greens(await over(swapchain, encode('rgba16float', greys), layout));
    expect(shown).toEqual(shown.map((_, at) => first + ((at % WIDTH) >> 3)));
  }
});

test('a bad placement gets a clear error, and draws nothing', async () => {
  const source = image(8, 6, () => [255, 255, 255, 255]);
  const { data } = await capture(await open(), (frame) => {
    for (const [layout, kind, message] of [
      [{ crop: rect(4, 0, 5, 6) }, RangeError, 'from 1 to 4 for crop.width'],
      [{ crop: rect(0, -1, 1, 1) }, RangeError, 'for crop.y'],
      [{ crop: rect(0, 0, 0, 1) }, RangeError, 'for crop.width'],
      [{ into: rect(0.5, 0, 1, 1) }, RangeError, 'for into.x'],
      [{ into: rect(0, 0, 1, NaN) }, RangeError, 'for into.height'],
      [{ into: rect(0, 0, 2 ** 31, 1) }, RangeError, 'for into.width'],
      [{ into: { x: 0, y: 0, w: 1, h: 1 } }, TypeError, 'for into.width'],
      [{ into: null }, TypeError, '{ x, y, width, height } for into'],
      [{ rotation: 45 }, RangeError, '0, 90, 180 or 270'],
      [{ rotation: '90' }, TypeError, 'for rotation'],
      [{ blend: true }, TypeError, 'for blend'],
    ]) {
      expect(() => frame.upload(source, layout)).toThrow(kind);
      expect(() => frame.upload(source, layout)).toThrow(message);
    }
  });
  expect(data).toEqual(solid(WIDTH, HEIGHT, [0, 0, 0, 255]));
});
