// The barrier's cost: from the last member's arrival to the last release.
//   npm run bench:barrier -- [--rounds 3] [--frames 150] [--largest 16]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { spawnRedis } from '../test/rigs/redis.mjs';
import { median, onDriver, printTable, root } from './support.mjs';

const { values } = parseArgs({
  options: {
    rounds: { type: 'string', default: '3' },
    frames: { type: 'string', default: '150' },
    largest: { type: 'string', default: '16' },
  },
});
const GROUPS = [
  { name: '2 members', members: 2, busyMs: 0 },
  { name: '4 members', members: 4, busyMs: 0 },
  { name: '4, with busy JavaScript', members: 4, busyMs: 8 },
  { name: `${values.largest} members`, members: Number(values.largest), busyMs: 0 },
];

async function measure({ members, busyMs }, url) {
  const args = [
    join(root, 'bench/loops/member.mjs'),
    values.frames,
    members,
    busyMs,
    `bench-${process.pid}-${members}-${busyMs}`,
    ...url,
  ];
  const all = await Promise.all(
    Array.from({ length: members }, () => onDriver('lavapipe', process.execPath, ...args)),
  );
  const last = (frame, moment) => Math.max(...all.map((member) => member[frame][moment]));
  return median(all[0].map((_, frame) => last(frame, 'released') - last(frame, 'arrived'))) / 1e6;
}

const redis = await spawnRedis();
const rows = [];
try {
  for (const [transport, ...url] of [['Unix sockets'], ['Redis', redis.url]]) {
    const rounds = GROUPS.map(() => []);
    for (let round = 1; round <= Number(values.rounds); round++) {
      console.error(`${transport}, round ${round} of ${values.rounds}`);
      for (const [index, group] of GROUPS.entries()) rounds[index].push(await measure(group, url));
    }
    rows.push([transport, ...rounds.map((each) => `${median(each).toFixed(2)} ms`)]);
  }
} finally {
  await redis.close();
}
printTable(['p50 on', ...GROUPS.map(({ name }) => name)], rows);
