// `vkpresent report` and readReport(). The captures in PresentMon's columns are made up.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { limits } from 'vkpresent';
import { CSV_HEADER, readReport } from 'vkpresent/bench';
import { file, presentMon, read, report, steady } from '../rigs/captures';
import { cli, fixture, runNode, tempFolder } from '../rigs/processes';

const [JSON_V1, CSV_V1] = ['json', 'csv'].map((kind) => readFileSync(fixture(`formats/v1.${kind}`), 'utf8'));
const stored = JSON.parse(JSON_V1);

test('the stored files of version 1 give their stored figures', async () => {
  const later = {
    startToDisplay: null,
    animationError: null,
    inputToDisplay: null,
    clickToDisplay: null,
    cpuBusy: null,
    gpuBusy: null,
  };
  expect(await readReport(fixture('formats/v1.json'))).toEqual({
    ...stored,
    runs: stored.runs.map((run) => ({
      ...run,
      statistics: { ...later, ...run.statistics },
      frames: run.frames.map((frame) => ({ ...later, ...frame })),
    })),
  });
  const close = (figures) =>
    figures &&
    Object.fromEntries(Object.entries(figures).map(([name, value]) => [name, expect.closeTo(value, 1)]));
  const expected = stored.runs.map(
    ({ label, frameCount, dropped, missedRefreshes, sources, statistics }) => ({
      label,
      frameCount,
      dropped,
      missedRefreshes,
      sources,
      statistics: Object.fromEntries(
        Object.entries(statistics).map(([metric, figures]) => [metric, close(figures)]),
      ),
    }),
  );
  expect(await readReport(fixture('formats/v1.csv'))).toMatchObject({
    device: { name: stored.device.name },
    runs: expected,
  });
});

const inCells = (change) => CSV_V1.replace(/"[^"]*"|[^,\n"]+|,/g, change);
test.each(
  Object.entries({
    'a byte-order mark and CRLF': `\ufeff${CSV_V1.replaceAll('\n', '\r\n')}`,
    'UTF-16 with tabs': Buffer.from(`\ufeff${inCells((cell) => (cell === ',' ? '\t' : cell))}`, 'utf16le'),
    'semicolons and decimal commas': inCells((cell) =>
      cell === ',' ? ';' : cell.replace(/^(\d+)\./, '$1,'),
    ),
    'quoted decimal commas': inCells((cell) => cell.replace(/^(\d+)\.(\d+)$/, '"$1,$2"')),
    'decimal commas in one column only': CSV_V1.replace(/(compositor,)(\d+)\.(\d+)/g, '$1"$2,$3"'),
    'a space that does not break': CSV_V1.replace(/(\n[^\n]*\n[^\n]*latency) /, '$1\u00a0'),
    capitals: inCells((cell) => (cell.startsWith('"') ? cell : cell.toUpperCase())),
    'a title and empty rows': `Latency, "Monday\n\n${CSV_V1.replaceAll('\n', '\n,,,\n\n')}`,
  }),
)('a CSV with %s gives the same runs', async (_, content) => {
  expect(await read(content)).toMatchObject({ runs: (await read(CSV_V1)).runs, warnings: [] });
});

test.each([
  ['CSV', CSV_V1.slice(0, -30)],
  ['CSV, in a quote,', `${CSV_V1}"llvm`],
  ['JSON', JSON_V1.slice(0, -400)],
])('a %s that is cut off gives what it has, with a warning', async (_, content) => {
  const { runs, warnings } = await read(content);
  expect([runs.length, runs[0].frameCount, warnings]).toEqual([
    stored.runs.length,
    stored.runs[0].frameCount,
    [expect.stringContaining('cut off')],
  ]);
});

test.each([
  ['', 'It is empty'],
  ['a,b\n1,2\n', 'none of its first 50 lines is a header'],
  ['PK\x03\x04', 'Save it as CSV'],
  [presentMon({ a: steady(9, '1.Mar') }), 'Line 2 has "1.Mar" for MsBetweenPresents'],
  ['0.1% Min FPS,1% Min FPS,Average FPS\n27,28,30', 'It is a summary'],
  [CSV_V1.replace('24.3614,24.3614', '24,3614,24,3614'), 'Line 3 has more than'],
  [CSV_V1.replace('24.3614,24.3614,', ''), 'Line 3 has fewer than'],
  [`${CSV_V1}"${'x'.repeat(100_000)}`, 'longer than 65536 bytes'],
  [
    CSV_HEADER +
      Array.from({ length: 300 }, (_, run) => `d,${run},0,1,presented,NA,0${',NA'.repeat(13)}\n`).join(''),
    `more than ${limits.runsPerReport} runs`,
  ],
  ['Application,ProcessID,MsBetweenPresents\na.exe,7,16\nTotal,,16\n', 'Line 3 has "" for ProcessID'],
  ['{"formatVersion":2}', 'needs a newer vkpresent'],
  [
    JSON_V1.replace('"status":"presented"', '"status":"=1+1"'),
    'its runs[0].frames[0].status is missing or wrong',
  ],
])('a bad file is refused with its cause (case %#)', async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

const capture = (columns, ...rows) =>
  `Application,ProcessID,SwapChainAddress,${columns}\n${rows.map((row) => `a.exe,7,0x00AB,${row}\n`).join('')}b.exe,8,0x1,${rows[0]}\n`;
test.each([
  [
    '1',
    capture(
      'Dropped,msBetweenPresents,msInPresentAPI,msUntilDisplayed,msBetweenDisplayChange',
      '0,0,1,20,0',
      '1,10,2,0,0',
      '0,14,3,26,30',
    ),
  ],
  [
    '2.0',
    capture(
      'FrameTime,CPUBusy,CPUWait,DisplayLatency,DisplayedTime',
      '6,5,1,25,30',
      '11,9,2,NA,NA',
      '15,12,3,38,16',
    ),
  ],
  [
    '2.3',
    capture(
      'MsBetweenPresents,MsInPresentAPI,MsUntilDisplayed,MsBetweenDisplayChange',
      'NA,1,20,NA',
      '10,2,NA,NA',
      '14,3,26,30',
    ),
  ],
])('the columns of PresentMon %s give the same frames, in a run for each swapchain', async (_, content) => {
  const { runs } = await read(content);
  expect(runs).toMatchObject([
    { label: 'a.exe [7] 0xAB', frameCount: 3, dropped: 1 },
    { label: 'b.exe [8] 0x1' },
  ]);
  expect(runs[0].frames.slice(1)).toMatchObject([
    {
      status: 'replaced',
      betweenPresents: 10,
      inPresentApi: 2,
      untilDisplayed: null,
      betweenDisplayChange: null,
    },
    { status: 'presented', startMs: 24, betweenPresents: 14, untilDisplayed: 26, betweenDisplayChange: 30 },
  ]);
});

/** A CSV of one run, whose latency is `mean` give or take `swing` from one stretch of frames to the next. */
function run(mean, swing, label = 'game') {
  const row = (frame) =>
    `d,${label},${frame},1,presented,compositor,${frame * 16},16,1,1,NA,${mean + (Math.floor(frame / 50) % 2 ? swing : -swing)},16,0,NA,NA,NA,NA,NA,NA\n`;
  return file(CSV_HEADER + Array.from({ length: 500 }, (_, frame) => row(frame)).join(''), `${mean}.csv`);
}

test('--baseline gives 1 beyond the tolerance, whatever the scenes, and says what got worse', async () => {
  expect(await report(run(24, 0.1), '--baseline', run(20, 0.1))).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/20\.csv: game[^]*24\.csv: game/),
    stderr: expect.stringContaining(
      "Worse in 'game': mean present to presented went from 20.000 to 24.000 ms",
    ),
  });
  const codeOf = async (...args) => (await report(...args)).code;
  expect(await codeOf(run(24, 0.1), '--baseline', run(20, 0.1), '--tolerance', '25%')).toBe(0);
  expect(await codeOf(run(24, 8), '--baseline', run(20, 8))).toBe(1);
  expect(await codeOf(run(10, 0.1), '--baseline', run(20, 0.1), '--assert', 'untilDisplayed.max<15')).toBe(0);
  expect(await codeOf(run(20, 0), '--baseline', fixture('formats/v1.csv'))).toBe(2);
});

test('--baseline fails a run that is missing, cut short or empty, and prints the changes in percent', async () => {
  const capture = (programs) => file(presentMon(programs), 'capture.csv');
  const baseline = capture({ game: steady(300, 10), desktop: steady(300, 10) });
  const against = (now) => report(now, '--baseline', baseline);
  expect(await against(capture({ game: steady(300, 12.5), desktop: steady(300, 10) }))).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/1% low, fps +100\.000 +80\.000 +-20\.0% +0\.0% +WORSE/),
  });
  const whole = presentMon({ game: steady(300, 10), desktop: steady(300, 10) });
  for (const [now, code, why] of [
    [capture({ desktop: steady(300, 10) }), 1, "'game' has no run"],
    [capture({ game: steady(30, 10), desktop: steady(300, 10) }), 1, 'cut short, with 30 frames'],
    [file(whole.slice(0, -6)), 1, 'was cut short'],
    [capture({}), 2, 'has no frames'],
  ])
    expect(await against(now)).toMatchObject({ code, stderr: expect.stringContaining(why) });
});

test('the JSON and the page carry the verdict, and the JSON opens again with it', async () => {
  const [json, html] = ['json', 'html'].map((kind) => join(tempFolder(), `report.${kind}`));
  await report(run(24, 0.1), '--baseline', run(20, 0.1), '--json', json, '--html', html);
  const { verdict } = await readReport(json);
  expect(verdict).toMatchObject({ passed: false, baselines: ['20.csv'], tolerance: 0.1 });
  expect(verdict.compared[0].changes).toContainEqual(
    expect.objectContaining({
      name: 'mean present to presented',
      worse: true,
      reason: 'beyond the tolerance and the noise',
    }),
  );
  expect(readFileSync(html, 'utf8')).toContain('Failed against the baseline 20.csv');
});

test('a folder stands for its captures, --only picks runs, and --skip leaves out their start', async () => {
  const folder = tempFolder();
  const loading = [...steady(10, 100), ...steady(100, 10)];
  for (const name of ['1.csv', '2.CSV']) file(presentMon({ Game: loading, desktop: loading }), name, folder);
  for (const name of ['1_summary.csv', '1-stats.csv', 'notes.txt']) file('not a capture', name, folder);
  const { stdout } = await report(folder, '--only', 'game', '--skip', '1s', '--json');
  expect(JSON.parse(stdout).runs).toMatchObject([
    { label: '1.csv: Game [7] 0x1', fps: 100, frameCount: 91 },
    { label: '2.CSV: Game [7] 0x1', fps: 100 },
  ]);
  expect(await report(folder, '--only', 'other')).toMatchObject({ code: 2 });
  expect(await report(folder, '--skip', '1min')).toMatchObject({ code: 2 });
});

test('a capture has no row that is all NA, and no Vulkan call for a heading', async () => {
  const { stdout } = await report(file(presentMon({ game: steady(200, 10) })));
  expect(stdout).toMatch(/1% low +0\.1% low +stutters[^]*p99\.9[^]*in the present call/);
  expect(stdout).not.toMatch(/vkQueue|( +NA){5}/);
});

test('text from a file stays text in every output, and an input is never overwritten', async () => {
  const path = run(20, 0, '=<img src=x>\u001b[2J');
  const html = join(tempFolder(), 'page.html');
  const { stdout, stderr } = await report(path, '--csv', '--html', html, '--assert', 'fps<1');
  expect(stdout.split('\n')[1]).toContain('"\'=<img');
  expect([stderr.includes('\u001b'), readFileSync(html, 'utf8').includes('<img src=x')]).toEqual([
    false,
    false,
  ]);
  expect(await report(path, '--csv', path)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('is being read'),
  });
});

test("a log's names steer no terminal and start no line, in any output", async () => {
  const label = '::error::a\x1b[2J\x9b\nFORGED ##[error]';
  const file = join(tempFolder(), 'hostile.json');
  writeFileSync(file, JSON.stringify({ ...stored, runs: stored.runs.map((run) => ({ ...run, label })) }));
  const missing = 'redis://:sesame@host\nFORGED';
  for (const args of [
    ['--assert', 'fps>9999'],
    ['--csv'],
    ['--json'],
    ['--trace'],
    ['--html'],
    [missing],
    ['--skip', missing],
  ]) {
    const { stdout, stderr } = await runNode([cli, 'report', file, ...args]);
    expect(stdout + stderr).toContain(args.includes(missing) ? '***@host' : 'FORGED');
    expect(stdout + stderr).not.toMatch(/[^\P{Cc}\n\t]|^\s*(FORGED|::error)|##\[|sesame/mu);
  }
});
