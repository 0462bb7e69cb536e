// Starts the barrier's worker for the first member, and ends it after the last.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../errors';
import { call } from '../native/channel';
import type { Command, Entry, Report } from './commands';

interface Link {
  receive(report: Report): void;
  gate: number;
}

const links = new Map<string, Link>();
let worker: Worker | undefined;

function onReport(report: Report): void {
  links.get(report.member)?.receive(report);
  if (!('done' in report && report.done === 'leave' && links.delete(report.member)) || links.size > 0) return;
  void worker?.terminate();
  worker = undefined;
}

function failAll(cause: unknown): void {
  worker = undefined;
  for (const [member, { gate }] of links) {
    onReport({
      member,
      notice: { type: 'failed', message: `The barrier's worker thread does not run: ${messageOf(cause)}` },
    });
    call('endGate', gate, false);
    onReport({ member, done: 'leave' });
  }
}

function start(): Worker {
  // The application's own flags, such as --import or --eval, are not for this thread.
  // Outside node_modules, Deno takes a worker's .js file for an ES module.
  const started = new Worker(join(__dirname, 'worker.cjs'), {
    execArgv: [],
    env: { ...process.env },
    name: 'vkpresent barrier',
  });
  let cause: unknown = 'it exited';
  started.on('message', onReport).on('error', (error) => (cause = error));
  started.on('exit', () => {
    if (worker === started) failAll(cause);
  });
  // Membership alone keeps no process alive. Held presents do, through their swapchain.
  started.unref();
  return started;
}

/** `receive` hears that the member has left in the end, whatever happens. */
export function joinInWorker(member: string, entry: Entry, receive: Link['receive']): void {
  links.set(member, { receive, gate: entry.gate });
  try {
    (worker ??= start()).postMessage({ member, join: entry } satisfies Command);
  } catch (error) {
    failAll(error);
  }
}

export function tellWorker(command: Command): void {
  if (links.has(command.member)) worker?.postMessage(command);
}
