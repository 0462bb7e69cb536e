// Other tools' logs, and files that are flawed or huge. All are made up, in the shapes that those tools write.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { file, presentMon, read, steady } from '../rigs/captures';
import { cli, fixture, runNode } from '../rigs/processes';

const rows = (count, row) => Array.from({ length: count }, (_, at) => `${row(at)}\n`).join('');
const SYSTEM = 'os,cpu,gpu,ram,kernel,driver,cpuscheduler\nLinux,Chip,Card,16000000,6.1,,\n';
const RULE = (name) => `${'-'.repeat(20)}${name}${'-'.repeat(20)}\n`;
const mangoHud = (frametime, everyNs = 20e6) =>
  `fps,frametime,cpu_load,elapsed\n${rows(50, (at) => `50,${frametime},10,${(at + 1) * everyNs}`)}`;

test.each([
  ['in microseconds', SYSTEM + mangoHud(20_000)],
  ['in milliseconds', SYSTEM + mangoHud(20)],
  ['with a comma in a quoted cell', SYSTEM.replace('Chip', '"Chip, 8 cores"') + mangoHud(20)],
  ['under a title with a stray quote', `"27 inch\n${SYSTEM}${mangoHud(20)}`],
  [
    'with log_versioning',
    `v1\n0.8.1\n${RULE('SYSTEM INFO')}${SYSTEM}${RULE('FRAME METRICS')}${mangoHud(20)}`,
  ],
])("MangoHud's log %s", async (_, content) => {
  expect(await read(content, 'my game_2025-01-31_20-00-01.csv')).toMatchObject({
    device: { name: 'Card' },
    runs: [{ label: 'my game', frameCount: 50, fps: 50, dropped: null }],
    warnings: [],
  });
});

test("MangoHud's unit is never guessed, and a row with no number is no frame", async () => {
  const { runs } = await read(mangoHud(20_000).replace('\n50,', '\n-,-,-,-\nNA,'));
  expect(runs).toMatchObject([{ frameCount: 50, fps: 50 }]);
});

test('a log of MangoHud that has only samples says so', async () => {
  expect((await read(mangoHud(20, 100e6))).warnings).toEqual([expect.stringContaining('log_interval=0')]);
});

const COLUMNS =
  'ProcessID,SwapChainAddress,Dropped,MsBetweenPresents,MsBetweenDisplayChange,MsUntilDisplayed';
test.each([
  [
    'OCAT, whose last columns only its first row has',
    `Application,${COLUMNS},Motherboard,OS,GPU\n${rows(50, (at) => `a.exe,7,0x1,0,10,10,5${at ? '' : ',"Board, rev 2",Windows,Card'}`)}`,
  ],
  [
    'FrameView, whose sensors are more or fewer than its header says',
    `Application,GPU,CPU,${COLUMNS},GPU0Clk(MHz),GPU0Util(%),\n${rows(50, (at) => `a.exe,Card,Chip,7,0x1,0,10,10,5,1800${',NA'.repeat(at % 4)}`)}`,
  ],
])('%s', async (_, content) => {
  expect(await read(content)).toMatchObject({
    device: { name: 'Card' },
    runs: [{ frameCount: 50, fps: 100, statistics: { untilDisplayed: { count: 50, max: 5 } } }],
    warnings: [],
  });
});

test.each(['1844674407370954.250', '-4', 'inf', '-nan(ind)', '1.Mar'])(
  'one cell of %s is a missing sample and a warning',
  async (cell) => {
    expect(await read(presentMon({ game: steady(50, 10).with(20, cell) }))).toMatchObject({
      runs: [{ frameCount: 50, fps: 100, statistics: { betweenPresents: { count: 49, max: 10 } } }],
      warnings: [expect.stringContaining(`Line 22 has "${cell}" for MsBetweenPresents`)],
    });
  },
);

test.each(['csv', 'json'])('%s that is cut off anywhere says so', async (kind) => {
  const whole = readFileSync(fixture(`formats/v1.${kind}`), 'utf8').trimEnd();
  const ends = Array.from({ length: 300 }, (_, at) => [1 + at * 3, whole.length - 1 - at]).flat();
  // Between two rows of a CSV nothing shows a cut.
  for (const end of ends.filter((at) => whole[at - 1] !== '\n')) {
    const said = await read(whole.slice(0, end)).then(({ warnings }) => warnings.join(), String);
    expect(said, `after ${end} characters`).toContain('cut off');
  }
});

test.each(
  [
    ['runs that are empty', `{"formatVersion":1,"runs":[${'{},'.repeat(10e6)}{}]}`],
    ['frames that are empty', `{"formatVersion":1,"runs":[{"frames":[${'{},'.repeat(10e6)}{}]}]}`],
    ['lists in lists', `{"formatVersion":1,"runs":${'['.repeat(30e6)}`],
  ].map(([name, content]) => [name, () => content]),
)('30 MB of %s is refused in a small heap', async (_, content) => {
  expect(await runNode(['--max-old-space-size=256', cli, 'report', file(content())])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('not a report'),
  });
});

test("MangoHud's unit is the whole file's, whatever a stalled row says", async () => {
  const { runs } = await read(mangoHud(20).replace('\n50,20,', '\n50,2000,'));
  expect(runs[0].statistics.betweenPresents.max).toBe(2000);
});

test("CapFrameX's JSON gives a run for each of its own", async () => {
  const runOf = (ms) => ({
    CaptureData: {
      MsBetweenPresents: steady(50, ms),
      MsUntilDisplayed: steady(50, 12),
      GpuActive: steady(50, 4),
      CpuActive: null,
      Dropped: steady(50, false).with(3, true),
    },
  });
  const capture = { Info: { ProcessName: 'a "b", c.exe', GPU: 'Card' }, Runs: [runOf(10), runOf(20)] };
  expect(await read(`\ufeff${JSON.stringify(capture)}`)).toMatchObject({
    device: { name: 'Card' },
    runs: [
      {
        label: 'a "b", c.exe [1]',
        fps: 100,
        dropped: 1,
        statistics: { gpuBusy: { mean: 4 }, cpuBusy: null },
      },
      { fps: 50 },
    ],
    warnings: [],
  });
  await expect(read(JSON.stringify({ ...capture, Runs: [{}] }))).rejects.toThrow(
    'Runs[0].CaptureData is missing',
  );
});

test('a log in a legacy encoding has the same figures, and a warning about its names', async () => {
  expect(await read(Buffer.from(presentMon({ 'Pok\u00e9mon': steady(50, 10) }), 'latin1'))).toMatchObject({
    runs: [{ fps: 100 }],
    warnings: [expect.stringContaining('not UTF-8')],
  });
});

test('a row of 30 million empty cells is refused in a small heap', async () => {
  const path = file(presentMon({ game: steady(20_000, 10) }) + ','.repeat(30e6));
  expect(await runNode(['--max-old-space-size=128', cli, 'report', path])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('longer than'),
  });
});
