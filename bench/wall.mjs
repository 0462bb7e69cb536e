// Four players on a real Redis, each with a modelled card: their frame rate, and then minutes of faults.
//   npm run bench:wall -- [--minutes 3]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { cardEnvironment } from '../test/rigs/kms.mjs';
import { spawnRedis } from '../test/rigs/redis.mjs';
import { median, printTable, root } from './support.mjs';

const { values } = parseArgs({ options: { minutes: { type: 'string', default: '3' } } });
const folder = mkdtempSync(join(tmpdir(), 'vkpresent-bench-'));
const nowMs = () => Number(process.hrtime.bigint()) / 1e6;
let redis = await spawnRedis();
let seed = 1;
const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;

/** A player's way to Redis. Once it is cut, its connections stay open and carry nothing. */
async function cable() {
  const ends = new Set();
  const server = createServer({ noDelay: true }, (near) => {
    near.on('error', () => {});
    if (server.isCut) return near.resume();
    const far = connect({ port: redis.port, host: '127.0.0.1', noDelay: true }).on('error', () => {});
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      ends.add(from.on('close', () => ends.delete(from) && to.destroy()));
      from.pipe(to);
    }
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  server.cut = () => {
    server.isCut = true;
    for (const end of ends) end.unpipe().resume();
    ends.clear();
  };
  return server;
}

const tiles = await Promise.all([0, 1, 2, 3].map(async () => ({ cable: await cable(), shown: [] })));
function start(tile) {
  const url = `redis://127.0.0.1:${tile.cable.address().port}`;
  const args = ['run', 'forky-nvk', 'node', join(root, 'bench/loops/tile.mjs'), url, '15'];
  const env = {
    ...process.env,
    ...cardEnvironment({ outputs: 1 }),
    KMS_DIR: mkdtempSync(join(folder, 'card-')),
  };
  tile.child = spawn(join(root, 'scripts/lab.sh'), args, {
    env,
    stdio: ['ignore', 'inherit', 'inherit', 'ipc'],
  });
  tile.child.on('message', (frame) => tile.shown.push(frame));
}

/** Until the last 20 sets of the first tile are on all of them, each within a refresh. */
async function untilInStep() {
  const from = nowMs();
  const isOnAll = (frame) =>
    tiles.every(({ shown }) =>
      shown.slice(-40).some(({ index, at }) => index === frame.index && Math.abs(at - frame.at) < 18),
    );
  for (; nowMs() - from < 30_000; await sleep(20)) {
    const sets = tiles[0].shown.slice(-22, -2);
    if (sets.length === 20 && sets[0].at > from && sets.every(isOnAll)) return sets[0].at - from;
  }
  throw new Error('The wall is not in step after 30 s');
}

/** Each begins a fault, and returns what ends it. The first player is never killed, so that it shows any leak. */
const FAULTS = [
  (tile) => tile.child.kill('SIGKILL') && (() => start(tile)),
  (tile) => tile.child.kill('SIGSTOP') && (() => tile.child.kill('SIGCONT')),
  (tile) => tile.cable.cut() ?? (() => (tile.cable.isCut = false)),
  () => redis.child.kill('SIGSTOP') && (() => redis.child.kill('SIGCONT')),
  () => redis.close() && (async () => (redis = await spawnRedis({ port: redis.port }))),
];

function usage() {
  const { pid } = tiles[0].child;
  const megabytes = /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1] / 1024;
  return [megabytes.toFixed(0), readdirSync(`/proc/${pid}/fd`).length];
}

try {
  tiles.forEach(start);
  await untilInStep();
  const rates = [];
  while (rates.length < 5) {
    const [count, from] = [tiles[0].shown.length, nowMs()];
    await sleep(4000);
    rates.push(((tiles[0].shown.length - count) * 1000) / (nowMs() - from));
  }
  const [before, recoveries, stops] = [usage(), [], []];
  for (const end = nowMs() + values.minutes * 60_000; nowMs() < end;) {
    const kind = recoveries.length % FAULTS.length;
    const victim = tiles[kind === 0 ? 1 + Math.floor(random() * 3) : Math.floor(random() * 4)];
    const witness = tiles.find((tile) => tile !== victim).shown;
    const count = witness.length;
    const mend = FAULTS[kind](victim);
    await sleep(100 + 4000 * random());
    await mend();
    recoveries.push(await untilInStep());
    stops.push(Math.max(...witness.slice(count).map(({ at }, index) => at - witness[count + index - 1].at)));
  }
  const [after, all] = [usage(), tiles.flatMap(({ shown }) => shown)];
  const times = new Map(all.map(({ index, timeUs }) => [index, timeUs]));
  const spread = (list, digits) =>
    `${median(list).toFixed(digits)} (${Math.min(...list).toFixed(digits)} to ${Math.max(...list).toFixed(digits)})`;
  printTable(
    ['Four players on Redis', 'Median (range)'],
    [
      ['Frames a second, with 15 ms of work', spread(rates, 1)],
      ['Sets, and faults', `${times.size}, ${recoveries.length}`],
      [
        "Frames whose index had another's time",
        all.filter(({ index, timeUs }) => times.get(index) !== timeUs).length,
      ],
      ['Longest stop of a sound player, in ms', spread(stops, 0)],
      ["From a fault's end until all are in step, in ms", spread(recoveries, 0)],
      ['Resident MB of one player', `${before[0]} to ${after[0]}`],
      ['Its descriptors', `${before[1]} to ${after[1]}`],
    ].map((row) => row.map(String)),
  );
} finally {
  for (const { child } of tiles) child.kill('SIGKILL');
  await redis.close();
  rmSync(folder, { recursive: true });
}
process.exit();
