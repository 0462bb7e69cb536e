// round-trip.mjs WARMUP COUNT [URL]: prints the µs of a bare round trip between two Node processes, over a Unix socket or Redis pub/sub.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { createClient } from '@redis/client';
import { FRAME_MS, median } from '../support.mjs';

const [warmup, count, url] = process.argv.slice(2);
const isEcho = process.send !== undefined;
const path = join(tmpdir(), `vkpresent-round-trip-${isEcho ? process.ppid : process.pid}`);
const MESSAGE = 'x'.repeat(160);

/** Returns the function that sends. */
async function open(onMessage) {
  if (url) {
    const [publisher, subscriber] = [
      await createClient({ url }).connect(),
      await createClient({ url }).connect(),
    ];
    await subscriber.subscribe(isEcho ? 'ping' : 'pong', onMessage);
    return () => publisher.publish(isEcho ? 'pong' : 'ping', MESSAGE);
  }
  let socket;
  if (!isEcho) socket = connect(path).on('data', onMessage);
  else await once(createServer((each) => (socket = each.on('data', onMessage))).listen(path), 'listening');
  return () => socket.write(MESSAGE);
}

if (isEcho) {
  const send = await open(() => send());
  process.on('disconnect', () => process.exit()).send('ready');
} else {
  await once(fork(import.meta.filename, process.argv.slice(2)), 'message');
  let answered;
  const send = await open(() => answered());
  const measure = async (length, rest) => {
    const times = [];
    while (times.length < length) {
      await rest();
      const start = performance.now();
      await new Promise((resolve) => send((answered = resolve)));
      times.push((performance.now() - start) * 1e3);
    }
    return median(times);
  };
  await measure(Number(warmup), () => {});
  console.log(JSON.stringify(await measure(Number(count), () => sleep(FRAME_MS))));
  rmSync(path, { force: true });
  process.exit();
}
