// dma-bufs and shared images, on lavapipe with a stand-in for /dev/udmabuf.
import { closeSync, openSync, readdirSync, writeFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { dmaBuf, newDmaBuf, setImplicitFence, signal, syncFile } from '../rigs/dma-bufs';
import { layer } from '../rigs/layer.mjs';
import { noise, PLACEMENTS, RGB } from '../rigs/pictures.mjs';
import { difference, solid } from '../rigs/pixels';
import { tempFolder } from '../rigs/processes';
import { capture, code, device, isPending, rig, show, statusesOf, target, warnings } from '../rigs/rig';

const [RED, GREEN] = [
  [255, 0, 0, 255],
  [0, 255, 0, 255],
].map((colour) => solid(64, 48, colour));
const descriptors = () => readdirSync('/proc/self/fd').length;
const plain = (fd, changes = {}) => ({
  width: 64,
  height: 48,
  format: 'rgba8',
  modifier: 0n,
  planes: [{ fd, offset: 0, stride: 256, ...changes }],
});

/** A packed picture as a producer lays it out: with an offset, and rows that are padded with a value that must never show. */
function padded(format, width, height) {
  const data = new Uint8Array(noise(format, width, height).buffer);
  const sample = { nv12: 1, p010: 2 }[format];
  const shapes = sample
    ? [
        [width * sample, height],
        [2 * Math.ceil(width / 2) * sample, Math.ceil(height / 2)],
      ]
    : [[data.length / height, height]];
  const bytes = new Uint8Array(1 << 17).fill(0xee);
  const planes = shapes.map((_, index) => ({ offset: 4096 + index * 65_536, stride: 768 }));
  let used = 0;
  shapes.forEach(([rowBytes, rows], index) => {
    for (let y = 0; y < rows; y++)
      bytes.set(data.subarray(used, (used += rowBytes)), planes[index].offset + y * 768);
  });
  const fd = dmaBuf(bytes);
  return [data, { width, height, format, modifier: '0', planes: planes.map((plane) => ({ fd, ...plane })) }];
}

async function presentWith(swapchain, image, options) {
  const frame = await swapchain.acquire();
  frame.drawImage(image, options);
  return frame.present({ capture: true });
}

test.each([...RGB, 'nv12', 'p010'])(
  'a dma-buf in %s is drawn as its upload is, wherever it is placed',
  async (format) => {
    const { gpu, swapchain } = await rig({ width: 160, height: 120 });
    expect([gpu.modifiers(format), gpu.info.dmaBufFormats[format]]).toEqual([[0n], ['0x0']]);
    const [data, source] = padded(format, 67, 35);
    const image = await gpu.importImage(source);
    const into = { x: -3, y: 100, width: 60, height: 30 };
    for (const placement of [...PLACEMENTS, { crop: { x: 5, y: 2, width: 60, height: 30 }, into }]) {
      const onGround = (draw) =>
        capture(swapchain, (frame) => [frame.clear([0.2, 0.4, 0.6, 1]), draw(frame)]);
      const drawn = await onGround((frame) => frame.drawImage(image, placement));
      const uploaded = await onGround((frame) =>
        frame.upload(data, { width: 67, height: 35, format, ...placement }),
      );
      const isExact =
        format.endsWith('8') && placement.into?.width === (placement.crop?.width ?? 67) && !placement.blend;
      expect(difference(drawn.data, uploaded.data), JSON.stringify(placement)).toBeLessThanOrEqual(
        isExact ? 0 : placement.blend ? 2 : 1,
      );
    }
  },
);

test.each(['its sync file', "the dma-buf's implicit fence"])(
  'a frame waits for %s, and holds up no other swapchain',
  async (how) => {
    const { gpu, swapchain } = await rig();
    const other = await gpu.createSwapchain(await target());
    const [fd, fence] = [dmaBuf(RED), syncFile()];
    const image = await gpu.importImage(plain(fd));
    if (how !== 'its sync file') setImplicitFence(fence);
    const waiting = await presentWith(swapchain, image, how === 'its sync file' ? { ready: fence } : {});
    const behind = await show(swapchain);
    for (let count = 0; count < 5; count++) await (await show(other)).presented();
    expect([await isPending(waiting.released()), await isPending(behind.queued())]).toEqual([true, true]);
    writeSync(fd, GREEN, 0, GREEN.length, 0);
    signal(fence);
    expect(difference((await waiting.pixels()).data, GREEN)).toBe(0);
    expect(await statusesOf([waiting, behind])).toEqual(['presented', 'presented']);
  },
);

test('frames that are presented together do not all wait for one slow producer', async () => {
  const { gpu, swapchain } = await rig();
  const frames = [await swapchain.acquire(), await (await gpu.createSwapchain(await target())).acquire()];
  frames[0].drawImage(await gpu.importImage(plain(dmaBuf(RED))), { ready: syncFile() });
  const [slow, quick] = gpu.present(frames);
  expect([(await quick.presented()).status, await isPending(slow.queued())]).toEqual(['presented', true]);
});

test.each([
  ['cancel()', (_, presentation) => presentation.cancel()],
  ['a recreation', (swapchain) => swapchain.configure({ imageCount: swapchain.imageCount + 1 })],
  [
    'its timeout',
    () => expect.poll(() => warnings.splice(0), { timeout: 60_000 }).toEqual(['VKPRESENT_PRODUCER']),
  ],
])("a dead producer's frame is given up at %s, and frames go on", { timeout: 90_000 }, async (_, end) => {
  const { gpu, swapchain } = await rig();
  const image = await gpu.importImage(plain(dmaBuf(RED)));
  const stuck = await presentWith(swapchain, image, { ready: syncFile() });
  await end(swapchain, stuck);
  expect((await stuck.presented()).status).toBe('cancelled');
  await stuck.released();
  expect(difference((await (await presentWith(swapchain, image)).pixels()).data, RED)).toBe(0);
});

test('a dead producer does not hold up closing', async () => {
  const { gpu, swapchain } = await rig();
  const stuck = await presentWith(swapchain, await gpu.importImage(plain(dmaBuf(RED))), {
    ready: syncFile(),
  });
  await gpu.close();
  expect(['cancelled', 'out-of-date']).toContain((await stuck.presented()).status);
});

test('closing an image waits for the frames that read it, and they keep its pixels', async () => {
  const { gpu, swapchain } = await rig();
  const [image, ready] = [await gpu.importImage(plain(dmaBuf(RED))), syncFile()];
  const presentation = await presentWith(swapchain, image, { ready });
  const images = layer.live().Image;
  const closing = image.close();
  const frame = await swapchain.acquire();
  expect(() => frame.drawImage(image)).toThrow(expect.objectContaining(code('CLOSED')));
  expect(layer.live().Image).toBe(images);
  signal(ready);
  expect(difference((await presentation.pixels()).data, RED)).toBe(0);
  await closing;
  await expect.poll(() => layer.live().Image ?? 0).toBe(images - 1);
});

test("descriptors stay the caller's, and none leaks, whatever becomes of the image", async () => {
  const { gpu, swapchain } = await rig();
  const ready = syncFile();
  signal(ready);
  const round = async () => {
    const fd = newDmaBuf(RED);
    const importing = gpu.importImage(plain(fd));
    closeSync(fd);
    const images = [await importing, await gpu.createSharedImage({ width: 64, height: 48, format: 'bgra8' })];
    closeSync(images[1].exportFd());
    const discarded = await swapchain.acquire();
    for (const image of images) discarded.drawImage(image, { ready });
    discarded.discard();
    expect(difference((await (await presentWith(swapchain, images[0])).pixels()).data, RED)).toBe(0);
    for (const image of images) await image.close();
  };
  await round();
  const fd = dmaBuf(RED);
  const before = descriptors();
  for (let count = 0; count < 20; count++) await round();
  for (const call of ['vkCreateImage', 'vkAllocateMemory', 'vkBindImageMemory', 'vkCreateImageView']) {
    layer.fail(call, 'OUT_OF_DEVICE_MEMORY');
    await expect(gpu.importImage(plain(fd))).rejects.toMatchObject(code('OUT_OF_MEMORY'));
  }
  layer.fail('vkAllocateMemory', 'INVALID_EXTERNAL_HANDLE');
  await expect(gpu.importImage(plain(fd))).rejects.toThrow(/driver refused the dma-buf .*spare rows/);
  await expect.poll(descriptors).toBeLessThanOrEqual(before);
});

test('what a buffer falsely claims never reaches the driver', async () => {
  const gpu = await device();
  const fd = dmaBuf(RED);
  const file = join(tempFolder(), 'pixels');
  writeFileSync(file, RED);
  const ordinary = openSync(file);
  for (const [source, error, message] of [
    [plain(fd, { offset: 4 }), RangeError, 'within its dma-buf of 12288 bytes'],
    [plain(fd, { stride: 260 }), RangeError, 'within its dma-buf'],
    [plain(fd, { stride: 252 }), RangeError, 'for planes[0].stride'],
    [{ ...plain(fd, { offset: 2 }), height: 8 }, RangeError, 'a multiple of 4 for planes[0].offset'],
    [plain(fd, { offset: 2 ** 32 }), RangeError, 'for planes[0].offset'],
    [plain(9999), TypeError, 'an open file descriptor'],
    [plain(-1), RangeError, 'for planes[0].fd'],
    [plain(syncFile()), RangeError, 'of 0 bytes'],
    [plain(ordinary), Error, 'is no dma-buf'],
    [{ ...plain(fd), format: 'nv12' }, TypeError, 'an array of 2'],
    [{ ...plain(fd), format: 'i420' }, TypeError, 'for format'],
    [{ ...plain(fd), width: 0 }, RangeError, 'for width'],
    [{ ...plain(fd), modifier: 'linear' }, TypeError, 'for modifier'],
    [
      { ...plain(fd), modifier: '72057594037927935' },
      Error,
      'lacks the modifier 0xffffffffffffff for rgba8. It has 0x0',
    ],
  ]) {
    await expect(gpu.importImage(source)).rejects.toThrow(error);
    await expect(gpu.importImage(source)).rejects.toThrow(message);
  }
  closeSync(ordinary);
  expect(layer.calls().vkGetMemoryFdPropertiesKHR).toBeUndefined();
});

test("a shared image starts transparent black, and only its own device's frames take it", async () => {
  const [{ gpu, swapchain }, other] = [await rig(), await rig()];
  expect(gpu.info.sharedFormats).toEqual(RGB);
  const image = await gpu.createSharedImage({ width: 64, height: 48, format: 'rgba8' });
  expect([image.memory.size >= RED.length, image.memory.deviceUuid.length]).toEqual([true, 16]);
  expect(new Set((await capture(swapchain, (frame) => frame.drawImage(image))).data)).toEqual(new Set([0]));
  await capture(other.swapchain, (frame) =>
    expect(() => frame.drawImage(image)).toThrow("an image of this frame's device"),
  );
  await capture(swapchain, (frame) =>
    expect(() => frame.drawImage(image, { ready: 9999 })).toThrow('an open file descriptor'),
  );
  await gpu.close();
  expect(() => image.exportFd()).toThrow(expect.objectContaining(code('CLOSED')));
});
