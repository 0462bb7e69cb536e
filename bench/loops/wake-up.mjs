// wake-up.mjs COUNT REST_US: a bare thread-safe-function wake-up: how long it takes, and the JS thread's CPU time for it.
import { createRequire } from 'node:module';
import { median, microseconds } from '../support.mjs';

const { threadCpuUs, wakeUps } = createRequire(import.meta.url)('../../build/bench/baseline.node');
const times = [];
const [count, restUs] = process.argv.slice(2).map(Number);
const cpuStart = threadCpuUs();
wakeUps(count, restUs, (sent) => times.push(microseconds(sent, process.hrtime.bigint())));
process.on('exit', () =>
  console.log(JSON.stringify({ threadUs: (threadCpuUs() - cpuStart) / count, wakeUs: median(times) })),
);
