import type { Command } from 'commander';
import { requireLinux } from '../errors';
import { startDisplay } from '../testing/display';
import { SERVED } from '../testing/servers';
import type { Platform } from '../window/platform';
import { decimal, integer, size } from './arguments';
import { endLike, startCommand } from './child';
import { platformChoice } from './display';

interface RunOptions {
  platform?: Platform;
  size?: { width: number; height: number };
  scale?: number;
  refreshHz?: number;
}

async function run(command: string, args: string[], options: RunOptions): Promise<void> {
  requireLinux('vkpresent run');
  const { size: screen, ...rest } = options;
  const display = await startDisplay({ ...rest, ...screen });
  const ending = await startCommand(command, args).ended;
  await display.close();
  endLike(ending);
}

export function defineRun(program: Command): void {
  program
    .command('run')
    .description('run a command on a private display, and pass on its exit code and signals')
    .usage('[options] -- <command> [args...]')
    .argument('<command>')
    .argument('[args...]')
    .option(
      '--platform <name>',
      'wayland for Weston, or x11 for Xvfb (default: the first that is installed)',
      platformChoice(SERVED),
    )
    .option('--size <WxH>', 'the size of the screen (default: 1920x1080)', size)
    .option('--scale <factor>', "Weston's HiDPI scale", integer(1, 4, { x: 1 }))
    .option(
      '--refresh-hz <rate>',
      "Weston's refresh rate, from version 14 on (default: 60)",
      decimal(1, 1000, { hz: 1 }),
    )
    .passThroughOptions()
    .action(run);
}
