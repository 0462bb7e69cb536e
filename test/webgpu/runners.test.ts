// A canvas in the test runners that its users have. test/rigs/hosts/canvas-checks.cjs has what each must pass.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, runNode } from '../rigs/processes';

const hosts = join(root, 'test/rigs/hosts');
const vitest = (folder, ...flags) =>
  runNode(['node_modules/vitest/vitest.mjs', 'run', '--root', folder, ...flags], { env: { NO_COLOR: '1' } });

test.each([
  ['forks', 'node'],
  ['forks', 'jsdom'],
  ['forks', 'happy-dom'],
  ['threads', 'node'],
  ['vmThreads', 'happy-dom'],
  ['vmForks', 'jsdom'],
])("in vitest's pool %s and its environment %s", async (pool, environment) => {
  const { code, stdout, stderr } = await vitest(hosts, '--pool', pool, '--environment', environment);
  expect([code, stdout], stderr).toEqual([0, expect.stringMatching(/Tests +5 passed/)]);
});

test.each(['node', 'jsdom'])("in Jest's %s environment", async (testEnvironment) => {
  const config = { rootDir: hosts, testMatch: ['**/canvas.jest.cjs'], testEnvironment, transform: {} };
  const { code, stderr } = await runNode([
    join(hosts, 'node_modules/jest/bin/jest.js'),
    '--config',
    JSON.stringify(config),
  ]);
  expect([code, stderr]).toEqual([0, expect.stringMatching(/Tests: +5 passed/)]);
});

test('examples/golden-image passes, with its files in parallel', async () => {
  const { code, stdout, stderr } = await vitest('examples/golden-image', '--maxWorkers', '2');
  expect([code, stdout], stderr).toEqual([0, expect.stringMatching(/Tests +2 passed/)]);
});
