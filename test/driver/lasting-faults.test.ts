// Faults that do not go away must reach the caller.
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { code, rig, row, show, showMany } from '../rigs/rig';

const ALWAYS = { times: Infinity };

async function loop(swapchain) {
  for await (const frame of swapchain.frames()) frame.present();
}

test.each([
  ['vkQueuePresentKHR', 'OUT_OF_HOST_MEMORY', 5],
  ['vkQueueSubmit', 'OUT_OF_DEVICE_MEMORY', 5],
  ['vkQueuePresentKHR', 'OUT_OF_DATE', 105],
  ['vkAcquireNextImageKHR', 'OUT_OF_DATE', 105],
  ['vkCreateSwapchainKHR', 'OUT_OF_DATE', 105],
])(
  '%s that always gives %s ends frames() with that, and frames come again afterwards',
  async (call, result, most) => {
    layer.goOnTop();
    const { swapchain } = await rig();
    layer.fail(call, result, ALWAYS);
    if (call === 'vkCreateSwapchainKHR') layer.fail('vkAcquireNextImageKHR', 'OUT_OF_DATE');
    await expect(loop(swapchain)).rejects.toMatchObject({
      name: 'VulkanError',
      result: expect.stringContaining(result),
    });
    expect(layer.calls().vkCreateSwapchainKHR).toBeLessThanOrEqual(most);
    layer.heal();
    await expect.poll(async () => (await (await show(swapchain)).presented()).status).toBe('presented');
  },
);

test('failures with a presented frame between them are not taken for one that lasts', async () => {
  const { swapchain } = await rig();
  for (let round = 0; round < 6; round++) {
    layer.fail('vkQueuePresentKHR', 'OUT_OF_HOST_MEMORY');
    await expect((await show(swapchain)).presented()).rejects.toMatchObject(code('OUT_OF_MEMORY'));
    expect((await (await show(swapchain)).presented()).status).toBe('presented');
  }
});

test('fences that can never be waited for end as a lost device', async () => {
  const { swapchain } = await rig({ presentMode: 'mailbox' });
  layer.fail('vkWaitForFences', 'OUT_OF_HOST_MEMORY', ALWAYS);
  await expect(loop(swapchain)).rejects.toMatchObject({
    ...code('DEVICE_LOST'),
    result: 'VK_ERROR_OUT_OF_HOST_MEMORY',
  });
});

if (row.wait) {
  test('a present wait that always fails gives way, by name', async () => {
    const { swapchain } = await rig();
    const fallbacks = [];
    swapchain.on('fallback', (fallback) => fallbacks.push(fallback));
    layer.fail('vkWaitForPresent2KHR', 'OUT_OF_HOST_MEMORY', ALWAYS);
    await showMany(swapchain, 6);
    expect(fallbacks).toMatchObject([{ job: 'wait', from: row.wait }]);
  });
}
