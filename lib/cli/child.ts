// Runs the user's command as if we were not there: with our streams, our signals and its own way of ending.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { constants } from 'node:os';

const FORWARDED = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'] as const;
// As a shell has them.
const EXIT_NOT_EXECUTABLE = 126;
const EXIT_NOT_FOUND = 127;

export type Ending = [code: number | null, signal: NodeJS.Signals | null];

/** A terminal sends the keyboard's signals to its whole foreground group, so the command has them already. */
function isInForeground(): boolean {
  const [, , group, , , foregroundGroup] = readFileSync('/proc/self/stat', 'utf8')
    .split(') ')
    .at(-1)!
    .split(' ');
  return group === foregroundGroup;
}

export function startCommand(
  command: string,
  args: string[],
  env: NodeJS.ProcessEnv = {},
): { child: ChildProcess; ended: Promise<Ending> } {
  // Before the command starts, or a signal in between would end this process and leave the command running.
  for (const signal of FORWARDED) {
    process.on(signal, () => {
      if (!((signal === 'SIGINT' || signal === 'SIGQUIT') && isInForeground())) child.kill(signal);
    });
  }
  const child = spawn(command, args, { stdio: 'inherit', env: { ...process.env, ...env } });
  const ended = once(child, 'exit').catch((error: unknown) => {
    const missing = (error as NodeJS.ErrnoException).code === 'ENOENT';
    console.error(`error: ${command}: ${missing ? 'command not found' : 'cannot be run'}`);
    return [missing ? EXIT_NOT_FOUND : EXIT_NOT_EXECUTABLE, null];
  }) as Promise<Ending>;
  return { child, ended };
}

export function endLike([code, signal]: Ending): void {
  process.exitCode = signal ? 128 + constants.signals[signal] : (code ?? 0);
  // End the same way, unless that would dump a core of ours, or Node gives the signal another meaning.
  if (signal && ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'].includes(signal))
    process.removeAllListeners(signal).kill(process.pid, signal);
}
