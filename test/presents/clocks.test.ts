// Present timing on clocks that are not ours. test/rigs/layer/timing.cc pretends them.
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { rig, show } from '../rigs/rig';

async function expectTimesOnOurClock(swapchain, timeDomainId) {
  for (let count = 0; count < 4; count++) {
    const presentation = await show(swapchain);
    const { source, timeNs } = await presentation.presented();
    expect(source).toBe('present-timing');
    expect(timeNs).toBeGreaterThan(presentation.times.presentNs);
    expect(timeNs).toBeLessThan(process.hrtime.bigint());
  }
  expect(layer.log('vkQueuePresentKHR').at(-1)).toMatchObject({ timeDomainId });
}

test("a list of clocks that starts with the device's, lacks ours and then changes gives right times", async () => {
  layer.set('log', 'clocks:1');
  const { swapchain } = await rig();
  await expectTimesOnOurClock(swapchain, 101n);
  layer.unset('clocks:1');
  layer.set('clocks:2');
  await expectTimesOnOurClock(swapchain, 201n);
});

test("a clock that cannot be read gives way to the compositor's time", async () => {
  layer.set('clocks:1');
  layer.fail('vkGetCalibratedTimestampsKHR', 'UNKNOWN', { times: Infinity });
  const { swapchain } = await rig();
  expect(await (await show(swapchain)).presented()).toMatchObject({
    status: 'presented',
    source: 'compositor',
  });
});
