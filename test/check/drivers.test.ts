// `vkpresent check` passes on a sound driver: that of each row that this runs in.
import { expect, test } from 'vitest';
import { cli, runNode } from '../rigs/processes';
import { row } from '../rigs/rig';

test('no trial fails, and those of the mechanisms that it has were run', { timeout: 300_000 }, async () => {
  const { code, stdout, stderr } = await runNode([cli, 'check', '--surface', row.surface, '--json']);
  expect([code, stderr]).toEqual([0, expect.stringContaining('No trial failed')]);
  const passed = JSON.parse(stdout)
    .trials.filter(({ outcome }) => outcome === 'passed')
    .map(({ name }) => name);
  const expected = ['frames', 'recreation', 'software barrier', row.wait?.replace('VK_KHR_', '')];
  if (row.surface === 'wayland' || row.surface === 'display') expected.push('display times', 'timed frames');
  expect(passed).toEqual(expect.arrayContaining(expected.filter(Boolean)));
  expect(stderr.split('\n').filter((line) => line.length > 80)).toEqual([]);
});
