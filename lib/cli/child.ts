// Runs the user's command as if we were not there: with our streams, our signals and its own way of ending.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { constants } from 'node:os';
import { hasFromTerminal } from '../watch/process-status';
import { say } from './say';

const FORWARDED = ['SIGINT', 'SIGQUIT', 'SIGTERM', 'SIGHUP', 'SIGUSR1', 'SIGUSR2'] as const;
// As a shell has them.
const EXIT_NOT_EXECUTABLE = 126;
const EXIT_NOT_FOUND = 127;

export type Ending = [code: number | null, signal: NodeJS.Signals | null];

function notStarted(command: string, error: unknown): Ending {
  const missing = command === '' || (error as NodeJS.ErrnoException).code === 'ENOENT';
  say(`error: ${command}: ${missing ? 'command not found' : 'cannot be run'}`);
  return [missing ? EXIT_NOT_FOUND : EXIT_NOT_EXECUTABLE, null];
}

export function startCommand(
  command: string,
  args: string[],
  env: NodeJS.ProcessEnv = {},
): { pid?: number; ended: Promise<Ending> } {
  let child: ChildProcess | undefined;
  // Before the command starts, or a signal in between would end this process and leave the command running.
  for (const signal of FORWARDED) {
    process.on(signal, () => {
      if (child?.pid && !hasFromTerminal(child.pid, signal)) child.kill(signal);
    });
  }
  // Node throws for some causes, and has an event for the others.
  try {
    child = spawn(command, args, { stdio: 'inherit', env: { ...process.env, ...env } });
  } catch (error) {
    return { ended: Promise.resolve(notStarted(command, error)) };
  }
  const exited = once(child, 'exit') as Promise<Ending>;
  return { pid: child.pid, ended: exited.catch((error: unknown) => notStarted(command, error)) };
}

export function endLike([code, signal]: Ending): void {
  process.exitCode = signal ? 128 + constants.signals[signal] : (code ?? 0);
  // End the same way, unless that would dump a core of ours, or Node gives the signal another meaning.
  if (signal && ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGKILL'].includes(signal))
    process.removeAllListeners(signal).kill(process.pid, signal);
}
