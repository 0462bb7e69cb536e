import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, root } from '../rigs/processes';

test('the widest vectors give the bytes of the usual ones, and stay within their buffers', async () => {
  const { VKPRESENT_RANDOM_SEED: seed = '1', VKPRESENT_RANDOM_RUNS: runs = '10000' } = process.env;
  expect(await launch(join(root, 'build/pixel_test'), [seed, runs]).ended).toMatchObject({
    code: 0,
    stderr: '',
    stdout: `${runs} agree\n`,
  });
});
