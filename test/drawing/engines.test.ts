// The shader against the vector code, on a driver that the test layer calls a GPU or not.
import { expect, test } from 'vitest';
import { largestGap } from '../rigs/colour';
import { layer } from '../rigs/layer.mjs';
import { noise, PLACEMENTS, RGB, YUV } from '../rigs/pictures.mjs';
import { capture, rig, warnings } from '../rigs/rig';

const [width, height] = [67, 35];
const FRAME = { width: 160, height: 120 };
const draws = () => layer.calls().vkCmdDraw ?? 0;

async function valuesOf(swapchain, data, layout) {
  const frame = await swapchain.acquire();
  frame.clear([0.2, 0.4, 0.6, 1]);
  frame.upload(data, { width, height, ...layout });
  return (await frame.present({ capture: true }).values()).data;
}

test.each([
  [{}, 1 / 255],
  [{ colorSpace: 'rec2100-pq', bitDepth: 10 }, 1 / 1023],
  // Half floats have no levels. The processor's curves are tables, which are good to about nine bits.
  [{ bitDepth: 16 }, 1 / 511],
])('in a frame with %j, the engines differ only by rounding', async (options, level) => {
  const byShader = (await rig({ ...FRAME, ...options })).swapchain;
  layer.unset('gpu');
  const byProcessor = (await rig({ ...FRAME, ...options })).swapchain;
  expect([byShader, byProcessor].map(({ device }) => device.info.type)).toEqual(['discrete', 'software']);
  for (const format of [...RGB, ...Object.keys(YUV)]) {
    const data = noise(format, width, height);
    for (const placement of PLACEMENTS) {
      const layout = { format, ...placement };
      const [ours, theirs] = [
        await valuesOf(byShader, data, layout),
        await valuesOf(byProcessor, data, layout),
      ];
      const colours = (values) => values.filter((_, at) => at % 4 !== 3);
      // Blending rounds a second time.
      expect(largestGap(colours(ours), colours(theirs)) / level, JSON.stringify(layout)).toBeLessThan(
        placement.blend ? 2.01 : 1.01,
      );
    }
  }
});

test("a GPU's very first frame is the shader's, and only a plain copy or an extreme shrink is the processor's", async () => {
  const { swapchain } = await rig(FRAME);
  const usesShader = async (format, layout) => {
    const before = draws();
    await valuesOf(swapchain, noise(format, width, height), { format, ...layout });
    return draws() > before;
  };
  const into = (width, height) => ({ x: 0, y: 0, width, height });
  expect(await usesShader('i420', {})).toBe(true);
  expect(await usesShader('rgba8', { rotation: 90, into: into(height, width) })).toBe(true);
  expect(await usesShader('rgba8', { into: into(width, height) })).toBe(false);
  expect(await usesShader('i420', { into: into(1, 1) })).toBe(false);
});

test('shaders that do not compile are a named fallback, and blending then says why it cannot', async () => {
  layer.goOnTop();
  layer.fail('vkCreateGraphicsPipelines', 'UNKNOWN', { times: Infinity });
  const { swapchain } = await rig(FRAME);
  await expect.poll(() => warnings.splice(0)).toEqual(['VKPRESENT_FALLBACK']);
  const { data } = await capture(swapchain, (frame) => {
    frame.upload(Uint8Array.of(235, 128, 128), { width: 1, height: 1, format: 'i444' });
    expect(() => frame.upload(new Uint8Array(4), { width: 1, height: 1, blend: 'straight' })).toThrow(
      expect.objectContaining({ result: 'VK_ERROR_UNKNOWN' }),
    );
  });
  expect(new Set(data)).toEqual(new Set([255]));
});
