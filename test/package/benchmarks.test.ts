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
  const { code, stdout } = await runNode(['bench/speed.mjs', '--rounds', '1', '--scale', '0.02'], {
    limitMs: LONG.timeout,
  });
  expect([code, rows(stdout)]).toEqual([0, Array(8).fill(expect.stringMatching(/(met|missed|none) \|$/))]);
  expect(stdout).not.toMatch(/NaN|could not run/);
});

test('bench/barrier.mjs measures each group on both transports', LONG, async () => {
  const { code, stdout } = await runNode(['bench/barrier.mjs', '--rounds', '1', '--frames', '3'], {
    limitMs: LONG.timeout,
  });
  expect([code, rows(stdout)]).toEqual([0, Array(2).fill(expect.stringMatching(/(\| [\d.]+ ms ){4}\|$/))]);
});

test('bench/pacing.mjs measures on each compositor', LONG, async () => {
  const { code, stdout } = await runNode(['bench/pacing.mjs', '--scale', '0.02'], { limitMs: LONG.timeout });
  expect([code, rows(stdout)]).toEqual([0, Array(9).fill(expect.stringMatching(/(met|missed|none) \|$/))]);
  expect(stdout).toMatch(/VK_EXT_present_timing[^]*timer/);
  expect(stdout).not.toContain('NaN');
});

test.each(['bench/webgpu.mjs', 'bench/watch.mjs'])('%s gives its two figures', LONG, async (script) => {
  const { code, stdout } = await runNode([script, '--rounds', '1', '--scale', '0.02'], {
    limitMs: LONG.timeout,
  });
  expect([code, rows(stdout)]).toEqual([0, Array(2).fill(expect.stringMatching(/\d.*(met|missed) \|$/))]);
});

test('a short soak leaves threads and file descriptors as they were', LONG, async () => {
  const { stdout } = await runNode(['--expose-gc', 'bench/soak.mjs', '--frames', '5000', '--devices', '20'], {
    limitMs: LONG.timeout,
  });
  expect(rows(stdout)).toEqual(Array(2).fill(expect.stringMatching(/\| (\d+) to \1 \| (\d+) to \2 \|$/)));
});

test('a headless surface has no display time, and the report says why', async () => {
  const { stdout } = await runNode([cli, 'bench', '--surface', 'headless', '--frames', '10']);
  expect(stdout).toMatch(/NA: a headless surface has no display[^]*present to presented.*\n.*( +NA){5}/);
});
