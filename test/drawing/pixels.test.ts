import { createCanvas } from '@napi-rs/canvas';
import { expect, test } from 'vitest';
import { limits } from 'vkpresent';
import { layer } from '../rigs/layer.mjs';
import { arrange, difference, pattern, pixelAt, solid } from '../rigs/pixels';
import { capture, code, rig, show, stubEnv } from '../rigs/rig';

const [WIDTH, HEIGHT] = [37, 21];
const IMAGE = pattern(WIDTH, HEIGHT);

const open = async () => (await rig({ width: WIDTH, height: HEIGHT })).swapchain;

test('uploads arrive byte for byte, in both channel orders and with any stride', async () => {
  const swapchain = await open();
  for (const format of ['rgba8', 'bgra8']) {
    for (const stride of [WIDTH * 4, WIDTH * 4 + 3, 256]) {
      const pixels = await capture(swapchain, (frame) =>
        frame.upload(arrange(IMAGE, WIDTH, { format, stride }), { format, stride }),
      );
      expect(pixels).toEqual({ width: WIDTH, height: HEIGHT, data: IMAGE });
    }
  }
});

test('uploads come from any view, at any offset, and the bytes are free again at once', async () => {
  const swapchain = await open();
  const views = [
    (bytes) => Buffer.from(bytes.buffer, 8),
    (bytes) => new DataView(bytes.buffer, 8),
    (bytes) => new Uint32Array(bytes.buffer, 8),
    (bytes) => new Uint8ClampedArray(bytes.buffer, 8),
  ];
  for (const [index, view] of views.entries()) {
    const bytes = new Uint8Array(new (index === 0 ? SharedArrayBuffer : ArrayBuffer)(IMAGE.length + 8));
    bytes.set(IMAGE, 8);
    const { data } = await capture(swapchain, (frame) => {
      frame.upload(view(bytes));
      bytes.fill(0);
    });
    expect(data).toEqual(IMAGE);
  }
});

test("a canvas's ImageData brings its own size, and is scaled to fit", async () => {
  const { swapchain } = await rig({ width: 40, height: 20 });
  const context = createCanvas(2, 2).getContext('2d');
  ['#f00', '#0f0', '#00f', '#fff'].forEach((fillStyle, index) =>
    Object.assign(context, { fillStyle }).fillRect(index % 2, index >> 1, 1, 1),
  );
  const image = context.getImageData(0, 0, 2, 2);
  const [red, green, blue, white, black] = [
    [255, 0, 0],
    [0, 255, 0],
    [0, 0, 255],
    [255, 255, 255],
    [0, 0, 0],
  ].map((rgb) => [...rgb, 255]);
  const at = (pixels, ...points) => points.map(([x, y]) => pixelAt(pixels, x, y));

  const filled = await capture(swapchain, (frame) => frame.upload(image, { filter: 'nearest' }));
  expect(at(filled, [0, 0], [19, 9], [20, 9], [19, 10], [39, 19])).toEqual([red, red, green, blue, white]);
  const contained = await capture(swapchain, (frame) =>
    frame.upload(image, { filter: 'nearest', fit: 'contain' }),
  );
  expect(at(contained, [9, 0], [10, 0], [29, 19], [30, 19])).toEqual([black, red, white, black]);
  const smooth = await capture(swapchain, (frame) => frame.upload(image));
  expect(difference(pixelAt(smooth, 20, 0), [115, 140, 0, 255])).toBeLessThanOrEqual(15);
});

test('a frame with nothing drawn is black, and so is one drawn before a discard', async () => {
  const swapchain = await open();
  for (let index = 0; index < 2 * swapchain.imageCount; index++) await show(swapchain);
  const discarded = await swapchain.acquire();
  discarded.upload(IMAGE);
  discarded.discard();
  expect((await capture(swapchain, () => {})).data).toEqual(solid(WIDTH, HEIGHT, [0, 0, 0, 255]));
});

test('clear applies no sRGB conversion, and drawing calls take effect in order', async () => {
  const swapchain = await open();
  const { data } = await capture(swapchain, (frame) => {
    frame.upload(IMAGE);
    frame.clear([0.2, 0.4, 0.8, 1]);
  });
  expect(data).toEqual(solid(WIDTH, HEIGHT, [51, 102, 204, 255]));
  expect(
    (
      await capture(swapchain, (frame) =>
        [solid(WIDTH, HEIGHT, [1, 2, 3, 255]), IMAGE].forEach((each) => frame.upload(each)),
      )
    ).data,
  ).toEqual(IMAGE);
});

test.each(['', '1'])(
  "map() is the frame's memory until it is presented, discarded or closed (VKPRESENT_COPY_MAP=%s)",
  async (copy) => {
    stubEnv('VKPRESENT_COPY_MAP', copy);
    const swapchain = await open();
    const views = [];
    const { data } = await capture(swapchain, (frame) => {
      views.push(frame.map());
      expect(frame.map()).toBe(views[0]);
      views[0].set(arrange(IMAGE, WIDTH, { format: frame.format }));
    });
    expect(data).toEqual(IMAGE);

    const discarded = await swapchain.acquire();
    views.push(discarded.map());
    discarded.discard();
    views.push((await swapchain.acquire()).map());
    await swapchain.close();
    expect(views.map((view) => view.length)).toEqual([0, 0, 0]);
  },
);

test('a capture that there is no memory for rejects, and harms nothing else', async () => {
  const swapchain = await open();
  const presentation = (await swapchain.acquire()).present({ capture: true });
  const real = Uint8Array;
  globalThis.Uint8Array = new Proxy(real, {
    construct: (_, [length, ...rest]) => new real(length === IMAGE.length ? 2 ** 53 : length, ...rest),
  });
  const error = await presentation.pixels().catch((each) => each);
  globalThis.Uint8Array = real;
  expect(error).toMatchObject(code('OUT_OF_MEMORY'));
  expect((await presentation.presented()).status).toBe('presented');
});

test('bad uploads get a clear error, and the frame stays usable', async () => {
  const { gpu, swapchain } = await rig({ width: WIDTH, height: HEIGHT });
  const detached = IMAGE.slice();
  structuredClone(detached, { transfer: [detached.buffer] });
  const { data } = await capture(swapchain, (frame) => {
    const refused = (kind, message, ...args) => {
      expect(() => frame.upload(...args)).toThrow(kind);
      expect(() => frame.upload(...args)).toThrow(message);
    };
    refused(RangeError, `at least ${IMAGE.length} bytes`, IMAGE.subarray(1));
    refused(RangeError, 'for stride', IMAGE, { stride: WIDTH * 4 - 1 });
    refused(RangeError, 'for width', IMAGE, { width: gpu.info.limits.imageSize + 1, height: 1 });
    refused(TypeError, 'detached', detached);
    refused(TypeError, 'typed array', [1, 2, 3, 4]);
    refused(TypeError, "'rgba8', 'bgra8'", IMAGE, { format: 'rgb' });
    refused(TypeError, "Unknown option 'pitch'", IMAGE, { pitch: 4 });
    expect(() => frame.clear([0, 0, 255, 1])).toThrow(RangeError);
    for (let count = 0; count < limits.uploadsPerFrame; count++) frame.upload(IMAGE);
    refused(RangeError, `at most ${limits.uploadsPerFrame} uploads`, IMAGE);
  });
  expect(data).toEqual(IMAGE);
  await expect((await show(swapchain)).pixels()).rejects.toMatchObject(code('INVALID_STATE'));
});

test('neither an upload in the other order nor a capture needs a blit, which V3DV cannot do there', async () => {
  const swapchain = await open();
  const format = swapchain.format === 'rgba8' ? 'bgra8' : 'rgba8';
  const { data } = await capture(swapchain, (frame) =>
    frame.upload(arrange(IMAGE, WIDTH, { format }), { format }),
  );
  expect([data, layer.calls().vkCmdBlitImage]).toEqual([IMAGE, undefined]);
});
