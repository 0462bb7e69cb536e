// A display that goes away and comes back.
import { existsSync, readdirSync, readlinkSync } from 'node:fs';
import { expect, test } from 'vitest';
import { newGroup } from '../rigs/barrier';
import { fakeClock, settlesWithin } from '../rigs/fake-clock.mjs';
import {
  closeLater,
  device,
  rig,
  row,
  shared,
  show,
  showMany,
  target,
  validationMessages,
  warnings,
} from '../rigs/rig';

const FAULTS = ['vt-away', 'reject', 'stall'];

/** A plain loop, which must not throw. */
function play(swapchain) {
  const player = { presentations: [] };
  player.ended = (async () => {
    for await (const frame of swapchain.frames()) player.presentations.push(frame.present());
  })();
  player.showsAgain = async () => {
    const since = player.presentations.length;
    const statuses = () =>
      Promise.all(
        player.presentations
          .slice(since)
          .map(async (each) => (await each.presented({ timeoutMs: 0 })).status),
      );
    await Promise.race([player.ended, expect.poll(statuses).toContain('presented')]);
  };
  return player;
}

async function strike(fault, player) {
  const refusals = shared.card.log('refused').length;
  shared.card.fail(fault);
  if (fault !== 'stall') await expect.poll(() => shared.card.log('refused').length).toBeGreaterThan(refusals);
  else
    await expect
      .poll(async () => (await player.presentations.at(-1).presented({ timeoutMs: 60 })).status)
      .toBe('timeout');
}

test.each(FAULTS.flatMap((fault) => [1, 2].map((latency) => [fault, latency])))(
  'after %s, frames resume by themselves, and only those that flipped were called presented (maxFrameLatency %i)',
  async (fault, maxFrameLatency) => {
    const { gpu, swapchain } = await rig({ maxFrameLatency });
    const player = play(swapchain);
    for (let round = 0; round < 2; round++) {
      await player.showsAgain();
      await strike(fault, player);
      shared.card.heal();
    }
    await player.showsAgain();
    await swapchain.close();
    await player.ended;
    const results = await Promise.all(player.presentations.map((each) => each.presented()));
    const presented = results.filter(({ status }) => status === 'presented');
    expect([gpu.lost, presented.length <= shared.card.log('flip', 'mode').length]).toEqual([false, true]);
  },
);

test('a display that stays away is waited for, and not given up as other targets are', async () => {
  const { swapchain } = await rig();
  const player = play(swapchain);
  await player.showsAgain();
  shared.card.fail('reject');
  await expect.poll(() => shared.card.log('refused').length, { timeout: 100_000 }).toBeGreaterThan(102);
  shared.card.heal();
  await player.showsAgain();
});

const openImages = () =>
  readdirSync('/proc/self/fd').filter((fd) => {
    const link = `/proc/self/fd/${fd}`;
    return existsSync(link) && readlinkSync(link).includes('scanout');
  }).length;

test.each(['vt-away', 'reject'])('%s leaks no image, and the picture is never taken down', async (fault) => {
  const before = openImages();
  const { gpu, swapchain } = await rig();
  const player = play(swapchain);
  await player.showsAgain();
  await strike(fault, player);
  if (fault === 'reject') await expect.poll(() => shared.card.log('refused').length).toBeGreaterThan(20);
  shared.card.heal();
  await player.showsAgain();
  await player.showsAgain();
  expect(shared.card.log('blank')).toEqual([]);
  await gpu.close();
  expect(openImages()).toBe(before);
});

// Mesa 25 makes any swapchain, and refuses only its flips.
if (row.driver.startsWith('forky'))
  test('where only a try that leaks shows that a display refuses, tries grow rare, and a hotplug brings the next', async () => {
    const { swapchain } = await rig();
    const player = play(swapchain);
    await player.showsAgain();
    const clock = closeLater(fakeClock());
    shared.card.fail('dead-0');
    const start = clock.now;
    for (let round = 0; round < 20; round++) {
      await expect.poll(clock.countTimers).toBe(1);
      if (round < 19) clock.next();
    }
    expect(clock.now - start).toBeGreaterThan(86_400_000);
    clock.close();
    shared.card.heal();
    shared.card.plug(1, false);
    await player.showsAgain();
  });

test('one that has never shown a frame is an error in the end', async () => {
  const { swapchain } = await rig();
  shared.card.fail('reject');
  await expect(showMany(swapchain, Infinity)).rejects.toThrow('have not helped');
});

test('a frame that is held through an outage stops nothing', async () => {
  const { swapchain } = await rig();
  await (await show(swapchain)).presented();
  const held = await swapchain.acquire();
  const player = play(swapchain);
  await strike('reject', player);
  shared.card.heal();
  await player.showsAgain();
  expect((await held.present().presented()).status).toBe('out-of-date');
});

test.each(['vt-away', 'reject'])('a wall in a barrier resumes after %s', async (fault) => {
  const gpu = await device();
  const [barrier, players] = [{ group: newGroup(), members: 2 }, []];
  while (players.length < 2) players.push(play(await gpu.createSwapchain(await target(), { barrier })));
  await players[0].showsAgain();
  await strike(fault, players[0]);
  shared.card.heal();
  for (const player of players) await player.showsAgain();
  await gpu.close();
  // Debian 13's validation layer has this false alarm when a frame is submitted while another is held.
  const isFalse = ({ id }) => row.driver.startsWith('trixie') && id === 'SYNC-HAZARD-WRITE-AFTER-PRESENT';
  expect(validationMessages.splice(0).filter((message) => !isFalse(message))).toEqual([]);
});

test.each(FAULTS)(
  'during %s closing takes under 2 seconds, and the card is given back once the driver lets go',
  async (fault) => {
    const { gpu, swapchain } = await rig();
    const player = play(swapchain);
    await player.showsAgain();
    await strike(fault, player);
    const clock = fakeClock();
    const inTime = await settlesWithin(clock, 1999, gpu.close()).finally(clock.close);
    await player.ended;
    await expect.poll(() => warnings).toEqual(['VKPRESENT_LEAK', 'VKPRESENT_LEAK']);
    warnings.length = 0;
    shared.card.heal();
    await expect.poll(shared.card.isOpen).toBe(false);
    expect([inTime, (await (await show((await rig()).swapchain)).presented()).status]).toEqual([
      true,
      'presented',
    ]);
  },
);

test('a display whose closed swapchain still has flips queued goes to no other until they have ended', async () => {
  const [gpu, display] = [await device(), await target()];
  const swapchain = await gpu.createSwapchain(display);
  const player = play(swapchain);
  await player.showsAgain();
  await strike('stall', player);
  const clock = fakeClock();
  await settlesWithin(clock, 1999, swapchain.close()).finally(clock.close);
  await expect(gpu.createSwapchain(display)).rejects.toThrow(/yet to let go/);
  await expect.poll(() => warnings).toEqual(['VKPRESENT_LEAK']);
  warnings.length = 0;
  shared.card.heal();
  await expect.poll(() => gpu.createSwapchain(display).then(Boolean, String)).toBe(true);
});
