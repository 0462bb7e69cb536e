import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, launch, node, runNode, tempFolder } from '../rigs/processes';

const QUICK = ['--frames', '12', '--warmup', '2', '--size', '64x48'];
const bench = (...args) => runNode([cli, 'bench', ...QUICK, ...args]);

test("with no display it runs under Weston, and prints plain text with the compositor's times", async () => {
  const { code, stdout, stderr } = await bench();
  expect([code, stderr]).toEqual([0, expect.stringContaining('private Weston')]);
  expect(stdout).toMatch(
    /Device +llvmpipe[^]*Waits +wayland-feedback \(fallback\)[^]*Display times +compositor/,
  );
  for (const moment of ['queued', 'released', 'presented'])
    expect(stdout).toMatch(
      new RegExp(
        `present to ${moment}, ms +mean +p50 +p95 +p99 +p99.9 +max +samples\n +fifo, latency 2( +\\d+\\.\\d+){6} +12\n`,
      ),
    );
  expect(stdout).toMatch(/^[\n -~]*$/);
});

test('in a terminal it has a progress bar and a histogram of blocks', async () => {
  const command = `stty cols 100; '${process.execPath}' '${cli}' bench ${QUICK.join(' ')}`;
  const { stdout } = await launch('script', ['-qec', command, '/dev/null'], {
    env: { TERM: 'xterm-256color', CI: undefined, NO_COLOR: undefined, FORCE_COLOR: undefined },
  }).ended;
  expect(stdout).toMatch(/░+ \d+% fifo, latency 2[^]*present to presented[^]*█{40}/);
});

test('a sweep writes the same frames as JSON, CSV and a trace', async () => {
  const folder = tempFolder();
  const files = ['json', 'csv', 'trace'].flatMap((name) => [`--${name}`, join(folder, name)]);
  expect(
    (
      await bench(
        '--present-mode',
        'fifo,mailbox',
        '--max-frame-latency',
        '1,3',
        '--content',
        'shader',
        '--cpu-ms',
        '1',
        ...files,
      )
    ).code,
  ).toBe(0);
  const [json, csv, trace] = ['json', 'csv', 'trace'].map((name) => readFileSync(join(folder, name), 'utf8'));

  const report = JSON.parse(json);
  expect(report).toMatchObject({
    formatVersion: 1,
    interrupted: false,
    device: { type: 'software', driver: expect.stringContaining('Mesa') },
  });
  const settings = [
    ['fifo', 1],
    ['fifo', 3],
    ['mailbox', 1],
    ['mailbox', 3],
  ];
  expect(report.runs).toMatchObject(
    settings.map(([presentMode, maxFrameLatency]) => ({
      presentMode,
      maxFrameLatency,
      surface: 'wayland',
      width: 64,
      frameCount: 12,
      mechanisms: { wait: 'wayland-feedback' },
    })),
  );
  for (const run of report.runs)
    expect([
      run.statistics.betweenPresents.min >= 1,
      run.statistics.untilDisplayed.count + run.dropped,
    ]).toEqual([true, 12]);

  const frames = report.runs.flatMap((run) => run.frames);
  const [header, ...lines] = csv
    .trim()
    .split('\n')
    .map((line) => line.replace(/"[^"]*"/g, 'text').split(','));
  expect(header).toEqual(
    expect.arrayContaining([
      'MsBetweenPresents',
      'MsInPresentAPI',
      'MsUntilDisplayed',
      'MsBetweenDisplayChange',
    ]),
  );
  expect(lines.map((cells) => cells[header.indexOf('MsUntilDisplayed')])).toEqual(
    frames.map((frame) => frame.untilDisplayed?.toFixed(4) ?? 'NA'),
  );

  const spans = JSON.parse(trace).traceEvents.filter(({ name }) => name === 'present to presented');
  const durations = spans.flatMap((begin) =>
    begin.ph === 'b'
      ? [spans.find(({ ph, id2 }) => ph === 'e' && id2.local === begin.id2.local).ts - begin.ts]
      : [],
  );
  expect(durations).toEqual(
    frames.flatMap(({ untilDisplayed }) =>
      untilDisplayed === null ? [] : [expect.closeTo(untilDisplayed * 1e3, 1)],
    ),
  );
});

test('on Xvfb the display columns are NA with the reason, and a threshold on one fails', async () => {
  const { code, stdout, stderr } = await bench(
    '--surface',
    'x11',
    '--content',
    'upload',
    '--json',
    '--assert',
    'untilDisplayed.p99<100000',
  );
  expect(JSON.parse(stdout).runs[0]).toMatchObject({
    noDisplayTime: expect.stringContaining('Xvfb'),
    dropped: null,
    statistics: { untilDisplayed: null },
  });
  expect([code, stderr]).toEqual([1, expect.stringContaining('it was not measured')]);
});

test('thresholds set the exit code', async () => {
  expect((await bench('--assert', 'untilDisplayed.p99<100000,dropped<=0', '--assert', 'fps>0')).code).toBe(0);
  expect(await bench('--assert', 'untilQueued.p50<0')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("untilQueued.p50<0 fails in 'fifo, latency 2'"),
  });
});

test('Ctrl-C reports what was measured so far', async () => {
  const { child, printed, ended } = node([
    cli,
    'bench',
    '--seconds',
    '1000',
    '--surface',
    'x11',
    '--size',
    '8x8',
    '--csv',
  ]);
  await printed('MsUntilDisplayed');
  child.kill('SIGINT');
  const { code, stdout, stderr } = await ended;
  expect([code, stderr]).toEqual([
    130,
    expect.stringMatching(
      new RegExp(`Interrupted[^]*fifo, latency 2 +${stdout.trim().split('\n').length - 1} `),
    ),
  ]);
});

test('an output that cannot be written is reported before the run, and a failed run costs no file', async () => {
  const folder = tempFolder();
  const [kept, fresh] = [join(folder, 'kept'), join(folder, 'fresh')];
  writeFileSync(kept, 'earlier');
  expect(await bench('--json', kept, '--html', join(folder, 'no/such'))).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/^error: Cannot write .*no\/such/),
  });
  expect(await bench('--json', kept, '--csv', `${folder}/./kept`)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('cannot both write'),
  });
  expect(await bench('--json', fresh, '--csv', kept, '--present-mode', 'fifo,fifo-relaxed')).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('ERR_VK_UNSUPPORTED'),
  });
  expect([readFileSync(kept, 'utf8'), existsSync(fresh)]).toEqual(['earlier', false]);
});

test.each([
  [['--frames', '1.5'], 'an integer from 1'],
  [['--seconds', '1'], 'cannot be used with'],
  [['--size', '640'], 'WIDTHxHEIGHT'],
  [['--present-mode', 'fifo,vsync'], 'one of fifo'],
  [['--assert', 'p99<1'], 'METRIC.FIGURE'],
  [['--device', 'Radeon'], 'ERR_VK_NO_DEVICE'],
  [['--frame', '1'], 'Did you mean --frames'],
])('%j is refused', async (args, text) => {
  expect(await bench(...args)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining(text) });
});
