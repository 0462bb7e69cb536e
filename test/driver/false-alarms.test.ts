import { expect, test } from 'vitest';
import { isFalseAlarm } from '../../dist/driver/false-alarms.js';
import { apiVersionOf } from '../../dist/native/vulkan.js';

const SEMAPHORE = { id: 'VUID-vkDestroySemaphore-semaphore-01137', freeingFenced: true };
const THREADING = {
  id: 'UNASSIGNED-Threading-MultipleThreads-Write',
  message: 'vkAcquireNextImageKHR(): THREADING ERROR : object of type VkSwapchainKHR is simultaneously used',
  inWait2: true,
};

test.each([
  ['1.3.239', [true, false]],
  ['1.4.309', [false, false]],
  ['1.4.363', [false, true]],
])('with layer %s, only its own false alarms are dropped', (version, dropped) => {
  const layerVersion = apiVersionOf(...version.split('.').map(Number));
  expect([SEMAPHORE, THREADING].map((alarm) => isFalseAlarm({ ...alarm, layerVersion }))).toEqual(dropped);
});
