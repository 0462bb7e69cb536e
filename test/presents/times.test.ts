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

const MOMENTS = ['driverNs', 'queuedNs', 'releasedNs', 'timeNs', 'waitReturnedNs'];

test.each([
  ['vkEndCommandBuffer', MOMENTS],
  ['vkQueuePresentKHR', MOMENTS.slice(1)],
  // The display's own time does not move when the wait for it is slow.
  ...(row.wait ? [['vkWaitForPresent2KHR', ['waitReturnedNs']]] : []),
])(
  'a stall in %s puts off %j and no other moment, and the columns are their differences',
  async (call, expected) => {
    const { swapchain } = await rig({ maxFrameLatency: 1 });
    await (await show(swapchain)).presented();
    const [recorder, frame] = [new Recorder(swapchain), await swapchain.acquire()];
    layer.hang(call);
    const presentation = recorder.track(frame.present());
    await expect.poll(() => layer.calls().faults).toBe(1);
    if (!expected.includes('releasedNs')) await presentation.released();
    const healedNs = process.hrtime.bigint();
    layer.heal();
    await presentation.released();
    const next = recorder.track(await show(swapchain));
    const times = { ...(await presentation.presented()), ...presentation.times };
    expect(MOMENTS.filter((name) => times[name] > healedNs)).toEqual(expected);

    const ms = (from, to) => expect.closeTo(Number(to - from) / 1e6, 3);
    expect((await recorder.finish()).frames).toMatchObject([
      {
        inPresentApi: ms(times.driverNs, times.queuedNs),
        untilQueued: ms(times.presentNs, times.queuedNs),
        untilReleased: ms(times.presentNs, times.releasedNs),
        untilDisplayed: ms(times.presentNs, times.timeNs),
      },
      { betweenPresents: ms(times.presentNs, next.times.presentNs) },
    ]);
  },
);
