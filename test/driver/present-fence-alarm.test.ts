// With the machine's own validation layer, on a driver that has present fences.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, output, root } from '../rigs/processes';
import { layer } from '../rigs/layer.mjs';
import { rig, validationMessages } from '../rigs/rig';
import { submitMessage } from '../rigs/vulkan.mjs';

const ALARM = 'VUID-vkDestroySemaphore-semaphore-01137';

test("plain C gets the alarm from Debian 12's layer, and nothing from a current one", async () => {
  const [program, env] = [
    join(root, 'build/present_fence'),
    { VK_INSTANCE_LAYERS: 'VK_LAYER_KHRONOS_validation' },
  ];
  const isOld = output('cat', '/usr/share/vulkan/explicit_layer.d/VkLayer_khronos_validation.json').includes(
    '"1.3.239"',
  );
  const own = await launch(program, [], { env }).ended;
  expect([own.code, own.stdout.includes(ALARM)]).toEqual([0, isOld]);
  const lab = launch(join(root, 'scripts/lab.sh'), ['run', 'lavapipe', program], {
    env: { ...env, VK_LAYER_PATH: undefined },
  });
  expect(await lab.ended).toMatchObject({ code: 0, stdout: 'done\n' });
});

test('it is filtered where the fence has signalled, and nowhere else', async () => {
  const { gpu, swapchain } = await rig();
  // As in the C program, the frame is seen to be rendered before it is presented, and nothing is submitted after it.
  const frame = await swapchain.acquire();
  layer.fail('vkAcquireNextImageKHR', 'NOT_READY', { times: Infinity });
  const presentation = frame.present({ atNs: process.hrtime.bigint() + 100_000_000n });
  await Promise.all([presentation.presented(), presentation.released()]);
  await swapchain.configure({ width: 32 });
  await expect.poll(() => layer.live().SwapchainKHR).toBe(1);
  submitMessage(gpu, ALARM, 'elsewhere');
  await gpu.close();
  expect(validationMessages.splice(0).map(({ message }) => message)).toEqual(['elsewhere']);
});
