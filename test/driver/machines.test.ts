// GPU drivers as Debian ships them, with lavapipe beside them and no display.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { cli, fixture, launch, root } from '../rigs/processes';

describe.each(['trixie-radv', 'trixie-nvk', 'forky-radv', 'forky-nvk'])('%s', (machine) => {
  const run = (...args) => launch(join(root, 'scripts/lab.sh'), ['run', machine, 'node', ...args]).ended;

  test('the benchmark runs, and says why it passed the GPU over', async () => {
    expect(await run(cli, 'bench', '--frames', '10', '--size', '64x48')).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/llvmpipe[^]*Display times +compositor/),
      stderr: expect.stringMatching(/^Not using .*(RADV|NVK).*: it /m),
    });
  });

  test.each(['with', 'without'])('a headless target presents, on a device opened %s it', async (how) => {
    expect(await run(fixture('headless.mjs'), how)).toMatchObject({
      code: 0,
      stdout: 'presented\n'.repeat(5),
    });
  });
});
