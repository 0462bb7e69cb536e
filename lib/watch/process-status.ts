// What /proc says of a process, which may end at any moment.
import { readFileSync } from 'node:fs';

export interface ProcessStatus {
  alive: boolean;
  parent: number;
  group: number;
  /** The foreground group of its terminal. */
  foreground: number;
  started: string;
}

function read(pid: number | 'self', file: string): string {
  try {
    return readFileSync(`/proc/${pid}/${file}`, 'utf8');
  } catch {
    return '';
  }
}

export function environmentOf(pid: number): string[] {
  return read(pid, 'environ').split('\0');
}

export function statusOf(pid: number | 'self'): ProcessStatus {
  const fields = read(pid, 'stat').split(') ').at(-1)!.split(' ');
  return {
    // A process whose first thread has ended is a zombie, but lives on if it has others.
    alive: fields.length > 19 && (fields[0] !== 'Z' || Number(fields[17]) > 1),
    parent: Number(fields[1]),
    group: Number(fields[2]),
    foreground: Number(fields[5]),
    started: fields[19] ?? '',
  };
}

/** Whether it has a signal that we got already: a terminal sends the keyboard's to its whole foreground group. */
export function hasFromTerminal(pid: number, signal: NodeJS.Signals): boolean {
  if (signal !== 'SIGINT' && signal !== 'SIGQUIT') return false;
  const { group, foreground } = statusOf('self');
  return group === foreground && statusOf(pid).group === group;
}
