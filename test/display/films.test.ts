// Timed frames on the modelled card. Debian 13's validation layer has a false alarm when a frame is submitted while
// another is held, so these run on the lab's.
import { describe, expect, test } from 'vitest';
import { newGroup } from '../rigs/barrier';
import { device, rig, shared, show, showMany, target } from '../rigs/rig';

let output;
const flips = () => shared.card.log('flip').filter((flip) => flip.output === output);
const shown = (presentations) => Promise.all(presentations.map((each) => each.presented()));

async function warm(options) {
  const parts = await rig(options);
  output = BigInt(parts.where.display);
  await (await show(parts.swapchain)).presented();
  return parts;
}

describe.each([[[]], [['presentTiming']]])('with %j disabled', (disable) => {
  test('a film that is faster than the display leaves frames out, and a late one catches up', async () => {
    for (const [fps, lateMs] of [
      [240n, 0n],
      [60n, 900n],
    ]) {
      const { swapchain } = await warm({ disable });
      const [start, all] = [process.hrtime.bigint() - lateMs * 1_000_000n, []];
      for (let count = 0n; count < 60n; count++)
        all.push(await show(swapchain, { atNs: start + (count * 1_000_000_000n) / fps }));
      const statuses = (await shown(all)).map(({ status }) => status);
      expect([new Set(statuses), statuses.at(-1)]).toEqual([new Set(['replaced', 'presented']), 'presented']);
    }
  });

  test('frames of a steady rate, whose times fall between two refreshes, all get the same one of the two', async () => {
    const { swapchain } = await warm({ disable });
    const { timeNs } = await (await show(swapchain)).presented();
    const period = Number(swapchain.refreshNs);
    const [all, before] = [[], flips().length];
    for (let count = 0; count < 12; count++) {
      const rounding = count % 2 === 0 ? 400_000 : -400_000;
      all.push(
        await show(swapchain, { atNs: timeNs + BigInt(Math.round((30.5 + 2 * count) * period) + rounding) }),
      );
    }
    await shown(all);
    // A frame may be late, but none is on an earlier refresh than the first one's choice gives it.
    const [{ sequence: base }, ...timed] = flips().slice(before - 1);
    const offsets = timed.map(({ sequence }, count) => Number(sequence - base) - 2 * count);
    // Times from waits are too coarse to say which that is.
    expect(Math.min(...offsets)).toBeGreaterThanOrEqual(disable.length === 0 ? 31 : 30);
  });
});

test("a film's set is released ahead, and yet no display shows its frame early", async () => {
  const [gpu, barrier, wall] = [await device(), { group: newGroup(), members: 2 }, []];
  while (wall.length < 2) wall.push(await gpu.createSwapchain(await target(), { barrier }));
  await Promise.all(wall.map((tile) => showMany(tile, 12)));
  const start = process.hrtime.bigint() + 300_000_000n;
  const play = async (tile) => {
    const errors = [];
    for (let count = 0n; count < 12n; count++) {
      const atNs = start + count * 40_000_000n;
      errors.push(
        (await show(tile, { atNs })).presented().then(({ timeNs }) => timeNs && Number(timeNs - atNs) / 1e6),
      );
    }
    return (await Promise.all(errors)).filter((ms) => ms !== null);
  };
  // Half a refresh, and the hysteresis.
  for (const errors of await Promise.all(wall.map(play)))
    expect([errors.length > 0, errors.filter((ms) => ms < -10)]).toEqual([true, []]);
});
