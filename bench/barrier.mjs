// The barrier's cost: from the last member's arrival to the last release, beside a bare round trip.
//   npm run bench:barrier -- [--rounds 5] [--frames 150]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { spawnRedis } from '../test/support/redis.mjs';
import { median, onDriver, printTable, root, withRange } from './support.mjs';

const { values } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, frames: { type: 'string', default: '150' } },
});
const frames = Number(values.frames);
// The members and the bare round trip get the same: enough for V8 to have compiled their paths.
const warmup = frames * 20;
const GROUPS = [
  { members: 2, busyMs: 0 },
  { members: 4, busyMs: 0 },
  { members: 4, busyMs: 8 },
  { members: 16, busyMs: 0 },
];

const run = (name, ...args) =>
  onDriver('lavapipe', process.execPath, join(root, `bench/loops/${name}.mjs`), warmup, frames, ...args);

/** One pair of processes can take twice as long as the next, so several are asked. */
async function roundTrip(url) {
  const pairs = [];
  while (pairs.length < 3) pairs.push(await run('round-trip', ...url));
  return median(pairs);
}

async function measure({ members, busyMs }, url) {
  const group = `bench-${process.pid}-${members}-${busyMs}`;
  const all = await Promise.all(
    Array.from({ length: members }, () => run('member', members, busyMs, group, ...url)),
  );
  const p50 = (phase) => {
    const last = (frame, moment) => Math.max(...all.map((member) => member[phase][frame][moment]));
    return median(all[0][phase].map((_, frame) => last(frame, 'released') - last(frame, 'arrived'))) / 1e3;
  };
  return { coldUs: p50('cold'), us: p50('warm'), tripUs: await roundTrip(url) };
}

const redis = await spawnRedis();
const rows = [];
try {
  for (const [transport, ...url] of [['Unix sockets'], ['Redis', redis.url]]) {
    const rounds = [];
    while (rounds.length < Number(values.rounds)) {
      console.error(`${transport}, round ${rounds.length + 1} of ${values.rounds}`);
      const round = [];
      for (const group of GROUPS) round.push(await measure(group, url));
      rounds.push(round);
    }
    for (const [index, { members, busyMs }] of GROUPS.entries()) {
      const micro = (name) => `${median(rounds.map((round) => round[index][name])).toFixed(0)} µs`;
      rows.push([
        transport,
        members,
        `${busyMs} ms`,
        micro('us'),
        micro('tripUs'),
        withRange(rounds.map((round) => round[index].us / round[index].tripUs)),
        withRange(rounds.map((round) => round[index].us / round[0].us)),
        micro('coldUs'),
      ]);
    }
  }
} finally {
  await redis.close();
}
printTable(
  ['Transport', 'Members', 'Busy JS', 'p50', 'Round trip', 'In round trips', 'Against 2 members', 'Cold p50'],
  rows,
);
