// The barrier's cost: from the last member's arrival to the last release, beside a bare round trip.
//   npm run bench:barrier -- [--frames 400]
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { median, onDriver, printTable, root } from './support.mjs';

const { values } = parseArgs({ options: { frames: { type: 'string', default: '400' } } });
const frames = Number(values.frames);
const run = (name, ...args) =>
  onDriver('lavapipe', process.execPath, join(root, `bench/loops/${name}.mjs`), ...args);

async function spreadUs(members, busyMs, url) {
  const group = `bench-${process.pid}-${members}-${busyMs}`;
  const all = await Promise.all(
    Array.from({ length: members }, () => run('member', members, frames * 2, busyMs, group, ...url)),
  );
  const last = (frame, moment) => Math.max(...all.map((times) => times[frame][moment]));
  // The first half warms up.
  return median(
    Array.from({ length: frames }, (_, index) => (last(frames + index, 1) - last(frames + index, 0)) / 1e3),
  );
}

async function startRedis() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const server = spawn('redis-server', ['--bind', '127.0.0.1', '--port', port, '--save', '']);
  process.on('exit', () => server.kill());
  await new Promise((resolve) =>
    server.stdout.on('data', (text) => /ready to accept/i.test(text) && resolve()),
  );
  return `redis://127.0.0.1:${port}`;
}

const rows = [];
for (const [transport, url] of [
  ['Unix sockets', []],
  ['Redis', [await startRedis()]],
]) {
  const { pacedUs, backToBackUs } = await run('round-trip', frames, ...url);
  for (const [members, busyMs] of [
    [2, 0],
    [4, 0],
    [16, 0],
    [4, 8],
  ]) {
    const us = await spreadUs(members, busyMs, url);
    const micro = (value) => `${value.toFixed(0)} µs`;
    rows.push([
      transport,
      members,
      `${busyMs} ms`,
      micro(us),
      micro(us / members),
      `${micro(pacedUs)} (${backToBackUs.toFixed(0)})`,
      (us / pacedUs).toFixed(1),
    ]);
  }
}
printTable(
  ['Transport', 'Members', 'Busy JS', 'p50', 'Per member', 'Round trip (back to back)', 'Round trips'],
  rows,
);
process.exit();
