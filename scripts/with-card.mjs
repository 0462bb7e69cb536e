// with-card.mjs MACHINE PROGRAM [ARG...]: runs a program on a machine of lab.sh, with a modelled card of four displays.
// KMS_DIR names a folder for its log and its faults, which test/rigs/kms.mjs lists.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { cardEnvironment } from '../test/rigs/kms.mjs';

const { status } = spawnSync(join(import.meta.dirname, 'lab.sh'), ['run', ...process.argv.slice(2)], {
  stdio: 'inherit',
  env: { ...cardEnvironment({ outputs: 4 }), ...process.env },
});
process.exitCode = status ?? 1;
