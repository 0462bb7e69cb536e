import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';
import type { Command } from 'commander';
import { startDisplay } from '../testing/display';
import { PLATFORMS, type Platform } from '../window/platform';
import { decimal, integer, size } from './arguments';
import { platformChoice } from './display';

const FORWARDED = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'] as const;
// As a shell has them.
const EXIT_NOT_EXECUTABLE = 126;
const EXIT_NOT_FOUND = 127;

interface RunOptions {
  platform?: Platform;
  size?: { width: number; height: number };
  scale?: number;
  refreshHz?: number;
}

/** A terminal sends the keyboard's signals to its whole foreground group, so the command has them already. */
function isInForeground(): boolean {
  const [, , group, , , foregroundGroup] = readFileSync('/proc/self/stat', 'utf8')
    .split(') ')
    .at(-1)!
    .split(' ');
  return group === foregroundGroup;
}

async function run(command: string, args: string[], options: RunOptions): Promise<void> {
  const { size: screen, ...rest } = options;
  const display = await startDisplay({ ...rest, ...screen });
  // Before the command starts, or a signal in between would end this process and leave the command running.
  for (const signal of FORWARDED) {
    process.on(signal, () => {
      if (!((signal === 'SIGINT' || signal === 'SIGQUIT') && isInForeground())) child.kill(signal);
    });
  }
  const child = spawn(command, args, { stdio: 'inherit' });
  const [code, signal] = (await once(child, 'exit').catch((error: unknown) => {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    console.error(`error: ${command}: ${missing ? 'command not found' : 'cannot be run'}`);
    return [missing ? EXIT_NOT_FOUND : EXIT_NOT_EXECUTABLE, null];
  })) as [number | null, NodeJS.Signals | null];
  await display.close();

  process.exitCode = signal ? 128 + constants.signals[signal] : (code ?? 0);
  // End the same way, unless that would dump a core of ours, or Node gives the signal another meaning.
  if (signal && ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'].includes(signal))
    process.removeAllListeners(signal).kill(process.pid, signal);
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
      platformChoice(PLATFORMS),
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
