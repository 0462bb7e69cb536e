// Direct displays on the modelled card, against plain C on the same card.
//   npm run bench:display -- [--rounds 3] [--scale 1] [start|cost|wall|film ...]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { cardEnvironment, cardIn } from '../test/rigs/kms.mjs';
import { median, onDriver, printTable, root, withRange } from './support.mjs';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rounds: { type: 'string', default: '3' }, scale: { type: 'string', default: '1' } },
});
const scaled = (count) => Math.ceil(count * Number(values.scale));
const SIZE = [1920, 1080];
const folder = mkdtempSync(join(tmpdir(), 'vkpresent-bench-'));
const card = cardIn(folder);
Object.assign(process.env, cardEnvironment({ outputs: 4 }), { KMS_DIR: folder, BENCH_DISPLAY: '1' });

const c = (name, ...args) => onDriver('forky-nvk', join(root, 'build', name), ...args);
const ours = (name, ...args) =>
  onDriver('forky-nvk', process.execPath, join(root, `bench/loops/${name}.mjs`), ...args);
const percent = (share) => `${(share * 100).toFixed(2)}%`;

async function* start() {
  const measure = (options) => ours('paced', 'start', scaled(600), JSON.stringify(options));
  const [plain, paced] = [await measure({ maxFrameLatency: 1 }), await measure({ pacing: 'latency' })];
  // With one frame in flight, a frame starts when the one before is shown.
  const { frameUs } = await c('c_loop', 'display', 'clear', ...SIZE, 10, scaled(120));
  yield [
    "Start to display with `'latency'`",
    `${paced.ms.toFixed(1)} ms, at ${percent(paced.fps / (1e6 / frameUs))} of the frame rate`,
    `${(frameUs / 1e3).toFixed(1)} ms; ours with one frame in flight, ${plain.ms.toFixed(1)}`,
    (paced.ms / (frameUs / 1e3)).toFixed(2),
  ];
}

async function* cost() {
  const rounds = [];
  // A display has no mode in which to warm V8 up quickly.
  const loop = ['display', 'clear', ...SIZE];
  while (rounds.length < Number(values.rounds))
    rounds.push([
      await ours('library', ...loop, scaled(900), scaled(300)),
      await c('c_loop', ...loop, scaled(60), scaled(300)),
    ]);
  for (const [figure, name, spell] of [
    ['Processor time per frame', 'cpuUs', (us) => `${us.toFixed(0)} µs`],
    ['Wake-ups per frame', 'wakeUps', (count) => count.toFixed(1)],
  ]) {
    const sides = [0, 1].map((side) => spell(median(rounds.map((round) => round[side][name]))));
    yield [figure, ...sides, withRange(rounds.map(([library, plain]) => library[name] / plain[name]))];
  }
}

/** By the card's own log. */
async function tornSets(run) {
  card.reset();
  await run();
  const flips = card.log('flip');
  const [first, ...others] = [0n, 1n, 2n, 3n].map((number) =>
    flips.filter(({ output }) => output === number),
  );
  const torn = first.filter(({ sequence }, set) => others.some((other) => other[set].sequence !== sequence));
  const refreshes = Number(first.at(-1).sequence - first[0].sequence) + 1;
  return `${torn.length} of ${first.length}, at ${((60 * first.length) / refreshes).toFixed(1)} a second`;
}

async function* wall() {
  const sets = scaled(4000);
  yield [
    'Torn sets of four displays',
    await tornSets(() => ours('paced', 'displays', sets, `wall-${process.pid}`)),
    await tornSets(() => c('c_wall', ...SIZE, sets)),
    '',
  ];
}

async function* film() {
  for (const [loop, count, name] of [
    ['film', 240, '24 fps'],
    ['slides', 20, 'Slides'],
  ]) {
    for (const disable of [[], ['presentTiming']]) {
      const { mechanism, share } = await ours('paced', loop, scaled(count), ...disable);
      yield [`${name} by \`${mechanism}\``, `${percent(share)} on the nearest refresh`, '', ''];
    }
  }
}

const rows = [];
try {
  for (const [name, part] of Object.entries({ start, cost, wall, film })) {
    if (positionals.length === 0 || positionals.includes(name))
      for await (const row of part()) rows.push(row);
  }
} finally {
  rmSync(folder, { recursive: true });
}
printTable(['At 60 Hz', 'vkpresent', 'Plain C', 'Ratio (range)'], rows);
