import { expect, test } from 'vitest';
import { Recorder } from 'vkpresent/bench';
import { startXwayland } from '../rigs/compositors.mjs';
import { layer } from '../rigs/layer.mjs';
import { closeLater, display, rig, show } from '../rigs/rig';

// Neither server has DRI3 here, without which Mesa's wait never ends. So the layer ends it.
test.each([
  ['XWayland', () => startXwayland().then(closeLater), 'queue'],
  ['another X server', () => display('x11'), 'present-wait'],
])("on %s, the end of the driver's wait is given its true source", async (_, start, source) => {
  await start();
  layer.fail('vkWaitForPresent2KHR', 'SUCCESS', { times: Infinity });
  const { swapchain } = await rig({ disable: ['presentTiming'] });
  const recorder = new Recorder(swapchain);
  expect(await recorder.track(await show(swapchain)).presented()).toMatchObject({
    status: 'presented',
    source,
  });
  expect((await recorder.finish()).statistics.untilDisplayed === null).toBe(source === 'queue');
});
