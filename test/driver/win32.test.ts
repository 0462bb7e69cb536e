import { expect, test } from 'vitest';
import { newGroup } from '../rigs/barrier';
import { layer } from '../rigs/layer.mjs';
import { rig, show } from '../rigs/rig';

test('the driver gets the id, the wait and the fence, and the wait gives the display time', async () => {
  layer.set('log');
  const { swapchain } = await rig();
  const result = await (await show(swapchain, { id: 41 })).presented();
  expect(result).toMatchObject({ status: 'presented', source: 'present-wait' });
  expect(layer.log('vkQueuePresentKHR')).toMatchObject([
    { id: 41n, fence: expect.toSatisfy((fence) => fence > 0n) },
  ]);
  expect(layer.log('vkWaitForPresentKHR').at(-1)).toMatchObject({ id: 41n, succeeded: 1n });
});

test("the driver gets the barrier's struct", async () => {
  layer.set('log', 'barrier');
  const { swapchain } = await rig({ barrier: { group: newGroup(), mechanism: 'hardware' } });
  await (await show(swapchain)).presented();
  expect(swapchain.mechanisms.barrier).toBe('VK_NV_present_barrier');
  expect(layer.log('vkCreateSwapchainKHR').at(-1).barrier).toBe(1n);
});
