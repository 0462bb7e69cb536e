// On lavapipe, whose one type of memory the test layer can split in two.
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { rig } from '../rigs/rig';

const [COHERENT, CACHED] = [0n, 1n];

test('where memory is either coherent or cached, uploads take the first and captures the second', async () => {
  layer.set('split-memory');
  const { swapchain } = await rig();
  const frame = await swapchain.acquire();
  layer.set('log');
  frame.upload(new Uint8Array(64 * 48 * 4).fill(90), { width: 64, height: 48 });
  const { data } = await frame.present({ capture: true }).pixels();
  expect(layer.log('vkAllocateMemory').map(({ type }) => type)).toEqual([COHERENT, CACHED]);
  expect([data[0], layer.calls().vkInvalidateMappedMemoryRanges]).toEqual([90, 1]);
});
