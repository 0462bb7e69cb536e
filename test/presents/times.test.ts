import { expect, test } from 'vitest';
import { Recorder } from 'vkpresent/bench';
import { layer } from '../rigs/layer.mjs';
import { fixture, runNode } from '../rigs/processes';
import { rig, row, show } from '../rigs/rig';

const SOURCES = row.wait
  ? [
      ['present-timing', ''],
      ['compositor', 'presentTiming'],
    ]
  : [['compositor', '']];

test.each(SOURCES)(
  "times from the %s agree within 0.1 ms with the compositor's own",
  async (source, disable) => {
    const { stdout, stderr } = await runNode([fixture('display-times.mjs')], {
      env: { WAYLAND_DEBUG: 'client', VKPRESENT_DISABLE: disable },
    });
    const frames = JSON.parse(stdout);
    expect(stderr).toMatch(/clock_id\(4\)/);
    // The driver may ask about a frame too, and then gets the same answer.
    const stamps = [...stderr.matchAll(/\.presented\(0, (\d+), (\d+),/g)].map(
      ([, seconds, nanoseconds]) => BigInt(seconds) * 10n ** 9n + BigInt(nanoseconds),
    );
    const theirs = [...new Set(stamps)].sort((a, b) => Number(a - b));
    expect([theirs.length, new Set(frames.map((frame) => frame.source))]).toEqual([
      frames.length,
      new Set([source]),
    ]);
    const errorsMs = frames.map(({ rawNs }, index) => Math.abs(Number(BigInt(rawNs) - theirs[index])) / 1e6);
    expect(Math.max(...errorsMs)).toBeLessThan(0.1);
  },
);

const DELAY_MS = 400;
const COLUMNS = ['inPresentApi', 'untilQueued', 'untilReleased', 'untilDisplayed', 'betweenPresents'];

test.each([
  ['vkQueuePresentKHR', COLUMNS],
  ['vkEndCommandBuffer', COLUMNS.slice(1)],
  // The display's own time does not move when the wait for it is slow.
  ...(row.wait ? [['vkWaitForPresent2KHR', ['betweenPresents']]] : []),
])('a delay in %s shows in %j, and in no other column', async (call, expected) => {
  const { swapchain } = await rig({ maxFrameLatency: 1 });
  await (await show(swapchain)).presented();
  const recorder = new Recorder(swapchain);
  for (let count = 0; count < 4; count++) {
    const frame = await swapchain.acquire();
    layer.delay(call, DELAY_MS);
    recorder.track(frame.present());
  }
  const { statistics } = await recorder.finish();
  expect(COLUMNS.filter((name) => statistics[name].min > DELAY_MS * 0.9)).toEqual(expected);
});
