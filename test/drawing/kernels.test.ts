import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { launch, root } from '../rigs/processes';

test("each of this processor's vector paths gives the scalar one's bytes, under the sanitizers", async () => {
  const flags = readFileSync('/proc/cpuinfo', 'utf8').split(/\s+/);
  const paths = Object.entries({ ssse3: 'SSSE3', avx2: 'AVX2', asimd: 'NEON' }).filter(([flag]) =>
    flags.includes(flag),
  );
  const { VKPRESENT_RANDOM_SEED: seed = '1', VKPRESENT_RANDOM_RUNS: runs = '20000' } = process.env;
  expect(await launch(join(root, 'build/pixel_test'), [seed, runs]).ended).toMatchObject({
    code: 0,
    stderr: '',
    stdout: ['scalar', ...paths.map(([, name]) => name), ''].join('\n'),
  });
});
