// Runs commands under `vkpresent watch`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { cli, node, root, tempFolder } from './processes';

/** What goes before a command to put it on one of the lab's drivers. It keeps the test layer within reach. */
export const lab = (driver) => [
  'env',
  '-u',
  'VK_LOADER_DRIVERS_SELECT',
  `VK_LAYER_PATH=${join(root, 'build/layer')}`,
  join(root, 'scripts/lab.sh'),
  'run',
  driver,
];
/** test/fixtures/game.c */
export const game = join(root, 'build/game');

export function watch(command, flags = [], env = {}) {
  const file = join(tempFolder(), 'report.json');
  const started = node([cli, 'watch', '--json', file, ...flags, '--', ...command], { env });
  const ended = started.ended.then((result) => ({
    ...result,
    get report() {
      return JSON.parse(readFileSync(file, 'utf8'));
    },
  }));
  return { ...started, ended };
}
