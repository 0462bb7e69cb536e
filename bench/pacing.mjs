// Pacing, timed frames, video and walls, on three compositors.
//   npm run bench:pacing -- [--scale 1] [start|input|film|slides|video|wall ...]
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startDisplay } from 'vkpresent/testing';
import { startCurrentWeston, startMutter, startNested } from '../test/rigs/compositors.mjs';
import { median, onDriver, printTable, root, withRange } from './support.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { scale: { type: 'string', default: '1' } },
});
const scaled = (count) => Math.ceil(count * Number(values.scale));
const run = (driver, name, ...args) =>
  onDriver(driver, process.execPath, join(root, `bench/loops/${name}.mjs`), ...args);
const percent = (share) => `${(share * 100).toFixed(2)}%`;

const SCREEN = { width: 320, height: 240 };
const COMPOSITORS = {
  Mutter: () => startMutter(SCREEN),
  'Weston 16': () => startCurrentWeston(SCREEN),
  "the machine's Weston": () => startDisplay({ platform: 'wayland', ...SCREEN }),
};

async function on(name, work) {
  console.error(`on ${name}`);
  const server = await COMPOSITORS[name]();
  try {
    return await work();
  } finally {
    await server.close();
  }
}

async function* start() {
  for (const name of Object.keys(COMPOSITORS)) {
    const measure = (options) => run('lavapipe', 'paced', 'start', scaled(300), JSON.stringify(options));
    const runs = [];
    await on(name, async () => {
      while (runs.length < scaled(7))
        runs.push([await measure({ maxFrameLatency: 1 }), await measure({ pacing: 'latency' })]);
    });
    const [plainMs, pacedMs] = [0, 1].map((side) => median(runs.map((each) => each[side].ms)).toFixed(1));
    const ratio = withRange(runs.map(([plain, paced]) => paced.ms / plain.ms));
    const rate = median(runs.map(([plain, paced]) => paced.fps / plain.fps));
    yield [
      `Start to display on ${name}`,
      `${pacedMs} ms against ${plainMs}: ${ratio} times, at ${percent(rate)} of the frame rate`,
    ];
  }
}

async function* input() {
  const x11 = await startDisplay({ platform: 'x11', setEnv: false, ...SCREEN });
  const mutter = await startNested('mutter', x11.name, SCREEN);
  const measure = (pacing) => run('lavapipe', 'paced', 'input', scaled(300), pacing, x11.name);
  try {
    const [plain, paced] = [await measure('throughput'), await measure('latency')];
    yield [
      'Input to display on Mutter, nested',
      `${paced.p50.toFixed(1)} ms with \`'latency'\`, and ${plain.p50.toFixed(1)} with \`'throughput'\``,
    ];
  } finally {
    await mutter.close();
    await x11.close();
  }
}

async function* film() {
  for (const disable of [[], ['presentTiming']]) {
    const { mechanism, share } = await on('Weston 16', () =>
      run('nvk', 'paced', 'film', scaled(500), ...disable),
    );
    yield [`24 fps on Weston 16, by \`${mechanism}\``, `${percent(share)} on the nearest refresh`];
  }
}

async function* slides() {
  for (const [name, driver, ...disable] of [
    ['Mutter', 'lavapipe'],
    ['Weston 16', 'nvk'],
    ['Weston 16', 'nvk', 'presentTiming'],
  ]) {
    const { mechanism, errors, share } = await on(name, () =>
      run(driver, 'paced', 'slides', scaled(40), ...disable),
    );
    const [least, most] = [Math.min, Math.max].map((pick) => (pick(...errors) / 1e6).toFixed(1));
    yield [
      `Slides on an idle ${name}, by \`${mechanism}\``,
      `${percent(share)} on the nearest refresh, ${least} to ${most} ms from their times`,
    ];
  }
}

async function* video() {
  const rounds = [];
  const measure = (format) => run('lavapipe', 'video', format, scaled(100));
  while (rounds.length < 3) rounds.push([await measure('i420'), await measure('rgba8')]);
  const [yuv, rgba] = [0, 1].map((index) => median(rounds.map((round) => round[index])).toFixed(1));
  const ratio = median(rounds.map(([first, second]) => first / second));
  yield ['1080p I420 frame from a pipe', `${yuv} ms against RGBA's ${rgba}: ${ratio.toFixed(2)} times`];
}

async function* wall() {
  for (const name of ['Mutter', 'Weston 16']) {
    const member = (index) => run('lavapipe', 'paced', 'wall', scaled(2000), `wall-${process.pid}`, index);
    const members = await on(name, () => Promise.all([0, 1, 2].map(member)));
    const torn = members[0].filter((time, set) =>
      members.some((other) => Math.abs(other[set] - time) > 2e6),
    ).length;
    const sets = members[0].length;
    yield [`Torn sets on ${name}`, `${torn} of ${sets}: ${percent(torn / sets)}`];
  }
}

const rows = [];
for (const [name, part] of Object.entries({ start, input, film, slides, video, wall })) {
  if (positionals.length === 0 || positionals.includes(name)) for await (const row of part()) rows.push(row);
}
printTable(['Figure', 'Measured'], rows);
