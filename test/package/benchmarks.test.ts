// That the benchmarks run and fill their tables. Their figures are not for a test to judge.
import { expect, test } from 'vitest';
import { cli, runNode } from '../rigs/processes';

const LONG = { timeout: 300_000 };
const rows = (stdout) =>
  stdout
    .split('\n')
    .filter((line) => line.startsWith('|'))
    .slice(2);

test('bench/speed.mjs runs the library, C and nvk', LONG, async () => {
  const { code, stdout } = await runNode(['bench/speed.mjs', '--rounds', '1', '--scale', '0.02']);
  expect([code, rows(stdout)]).toEqual([0, Array(10).fill(expect.stringMatching(/\| .*\d/))]);
  expect(stdout).not.toMatch(/NaN|could not run/);
});

test('bench/barrier.mjs measures each group on both transports', LONG, async () => {
  const { code, stdout } = await runNode([
    'bench/barrier.mjs',
    '--rounds',
    '1',
    '--frames',
    '1',
    '--largest',
    '5',
  ]);
  expect([code, rows(stdout)]).toEqual([0, Array(2).fill(expect.stringMatching(/(\| [\d.]+ ms ){4}\|$/))]);
});

test('bench/pacing.mjs measures on each compositor', LONG, async () => {
  const { code, stdout } = await runNode(['bench/pacing.mjs', '--scale', '0.02']);
  expect([code, rows(stdout)]).toEqual([0, Array(12).fill(expect.stringMatching(/\| .*\d/))]);
  expect(stdout).toMatch(/VK_EXT_present_timing[^]*timer/);
  expect(stdout).not.toContain('NaN');
});

test.each([
  ['bench/webgpu.mjs', 7],
  ['bench/watch.mjs', 2],
  ['bench/pictures.mjs', 10],
])('%s gives its %d figures', LONG, async (script, count) => {
  const { code, stdout } = await runNode([script, '--rounds', '1', '--scale', '0.02']);
  expect([code, rows(stdout)]).toEqual([0, Array(count).fill(expect.stringMatching(/\| .*\d/))]);
});

test('bench/display.mjs runs the library and C on the modelled card', LONG, async () => {
  const { code, stdout } = await runNode(['bench/display.mjs', '--rounds', '1', '--scale', '0.005']);
  expect([code, rows(stdout)]).toEqual([0, Array(8).fill(expect.stringMatching(/\| .*\d/))]);
  expect(stdout).not.toContain('NaN');
});

test('bench/closing.mjs times both endings', async () => {
  const { code, stdout } = await runNode(['bench/closing.mjs']);
  expect([code, rows(stdout)]).toEqual([0, Array(2).fill(expect.stringMatching(/\d ms \|$/))]);
});

test('a short soak leaves threads and file descriptors as they were', LONG, async () => {
  const { stdout } = await runNode(['--expose-gc', 'bench/soak.mjs', '--frames', '5000', '--devices', '20']);
  expect(rows(stdout)).toEqual(Array(2).fill(expect.stringMatching(/\| (\d+) to \1 \| (\d+) to \2 \|$/)));
});

test('a headless surface has no display time, and the report says why', async () => {
  const { stdout } = await runNode([cli, 'bench', '--surface', 'headless', '--frames', '10']);
  expect(stdout).toMatch(/NA: a headless surface has no display/);
  expect(stdout).not.toContain('present to presented');
});
