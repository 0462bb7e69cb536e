// Timed frames on the modelled card. Debian 13's validation layer has a false alarm when a frame is submitted while
// another is held, so these run on the lab's.
import { describe, expect, test } from 'vitest';
import { rig, shared, show } from '../rigs/rig';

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
