// A wall that is left alone, on a fake clock: one index and one time for each set, through seeded faults.
import { afterEach, expect, test } from 'vitest';
import { WallModel } from '../rigs/wall-model.mjs';

const SEEDS = Number(process.env.VKPRESENT_RANDOM_RUNS ?? 16);
// Two messages, each to the server and back.
const THROUGH_RELAY_MS = 4;
let wall;
afterEach(() => wall.close());

async function startWall(seed, size, plan) {
  wall = new WallModel(seed, { members: size, ...plan });
  for (let tile = 0; tile < size; tile++) wall.start(tile);
  await wall.clock.tickAsync(500);
}

/** What each tile shows in the next `ms`, between the first and the last set that all were there for. */
async function watch(ms) {
  const from = wall.clock.now;
  await wall.clock.tickAsync(ms + 50);
  const sets = wall.tiles[0].shown.filter(({ at }) => at > from && at < from + ms);
  return wall.tiles.map(({ shown }) =>
    shown.filter(({ set }) => set >= sets[0]?.set && set <= sets.at(-1).set),
  );
}

function expectInStep([first, ...others], least) {
  const places = (frames) => frames.map(({ set, timeUs }) => [set, timeUs]);
  expect(first.length).toBeGreaterThanOrEqual(least);
  expect(first.map(({ set }) => set - first[0].set)).toEqual([...first.keys()]);
  for (const other of others) {
    expect(places(other)).toEqual(places(first));
    expect(Math.max(...other.map(({ at }, index) => Math.abs(at - first[index].at)))).toBeLessThanOrEqual(
      THROUGH_RELAY_MS,
    );
  }
}

const behindMs = ({ at, timeUs }) => at - wall.players[0].shown[0].at - timeUs / 1000;

function expectNothingWrongEver() {
  // A player that starts while it can reach no other has to begin a count of its own.
  const players = wall.players.filter(({ shown: [first] }) => first?.at < 500 || first?.set >= 20);
  const all = players.flatMap(({ name, shown }) => shown.map((frame) => ({ ...frame, name })));
  all.sort((a, b) => a.at - b.at);
  const times = new Map(all.map(({ set, timeUs }) => [set, timeUs]));
  expect(all.filter(({ set, timeUs }) => times.get(set) !== timeUs).slice(0, 3), 'two times').toEqual([]);
  const isTorn = (a, b) =>
    b && b.at - a.at < 3 && a.beside.has(b.name) && b.beside.has(a.name) && a.set !== b.set;
  expect(all.filter((frame, at) => isTorn(frame, all[at + 1])).slice(0, 3), 'two indices').toEqual([]);
  for (const { shown } of wall.players)
    expect(
      shown.filter((frame, at) => frame.set <= shown[at - 1]?.set || frame.timeUs < shown[at - 1]?.timeUs),
    ).toEqual([]);
}

test.each([...Array(SEEDS).keys()])(
  'seed %i: the wall is in step within 3 s of its last fault',
  { timeout: 120_000 },
  async (seed) => {
    const size = [2, 3, 4, 6][seed % 4];
    await startWall(seed + 1, size, { timeoutMs: seed % 3 ? 500 : undefined });
    const { random, clock, faults } = wall;
    const pick = (list) => list[Math.floor(random() * list.length)];
    const busy = new Set();
    for (let count = 0; count < 8; count++) {
      const [name, tile] = [pick(Object.keys(faults)), pick([...wall.tiles.keys()])];
      const victim = name.includes('server') ? 'server' : tile;
      if (busy.has(victim)) continue;
      busy.add(victim);
      const end = faults[name](tile);
      clock.setTimeout(() => [end(), busy.delete(victim)], 4000 * random() ** 2);
      await clock.tickAsync(2500 * random());
    }
    while (busy.size > 0) await clock.tickAsync(10);
    // A player that started while the server was away has had its error, and is started again.
    for (const [tile, { hasJoined }] of wall.tiles.entries()) if (!hasJoined) faults.kill(tile)();
    await clock.tickAsync(3000);
    const frames = await watch(500);
    expectInStep(frames, 25);
    expectNothingWrongEver();
  },
);

test.each([
  ['misses refreshes now and then', () => (wall.random() < 0.05 ? 60 : 5), 150],
  ['runs at a third of the refresh rate', () => 50, 100],
  ['stalls for seconds', () => (wall.random() < 0.01 && wall.clock.now < 6000 ? 1500 : 5), 40],
])('time keeps pace on a wall that %s, and no index is left out', async (_, workMs, mostMs) => {
  await startWall(1, 3);
  wall.tiles[1].workMs = workMs;
  const frames = await watch(10_000);
  expectInStep(frames, 150);
  expect(Math.abs(behindMs(frames[0].at(-1)))).toBeLessThan(mostMs);
  expectNothingWrongEver();
});

test('a steady wall steps by exactly its refresh', async () => {
  await startWall(1, 4);
  const [frames] = await watch(10_000);
  const steps = frames.slice(1).map(({ timeUs }, at) => timeUs - frames[at].timeUs);
  expect([...new Set(steps)].sort()).toEqual([16_666, 16_667]);
});

test.each([
  [undefined, 0],
  [500, 500],
])(
  'with timeoutMs %s, ten seconds without Redis give at least %i frames, and fail nobody',
  async (timeoutMs, least) => {
    await startWall(1, 2, { timeoutMs });
    const end = wall.faults['restart the server']();
    await wall.clock.tickAsync(50);
    const [{ length }] = await watch(10_000);
    expect(least ? length > least : length === 0).toBe(true);
    end();
    await wall.clock.tickAsync(1000);
    const frames = await watch(500);
    expectInStep(frames, 25);
    expect(Math.abs(behindMs(frames[0].at(-1)))).toBeLessThan(40);
    expectNothingWrongEver();
  },
);

test('a member whose lease has run out is told that it was dropped', async () => {
  await startWall(1, 2);
  const thaw = wall.faults.freeze(1);
  await wall.clock.tickAsync(4000);
  thaw();
  await wall.clock.tickAsync(1000);
  const { events, name } = wall.tiles[1];
  expect(events.filter(({ type }) => type === 'dropped')).toEqual([{ type: 'dropped', member: name }]);
  expectInStep(await watch(500), 25);
});
