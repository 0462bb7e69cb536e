// Starts the barrier's worker for the first member, and ends it after the last.
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Command, Report } from './worker';

const receivers = new Map<string, (report: Report) => void>();
let worker: Worker | undefined;

function start(): Worker {
  // The application's own flags, such as --import or --eval, are not for this thread.
  const started = new Worker(join(__dirname, 'worker.js'), { execArgv: [], name: 'vkpresent barrier' });
  started.on('message', (report: Report) => receivers.get(report.member)?.(report));
  started.on('error', (error) => {
    if (worker !== started) return;
    worker = undefined;
    for (const [member, receive] of receivers) {
      receive({
        member,
        notice: { type: 'failed', message: `The barrier's thread has stopped: ${error.message}` },
      });
      receive({ member, done: 'join' });
    }
  });
  // Membership alone keeps no process alive. Held presents do, through their swapchain.
  started.unref();
  return started;
}

export function attach(member: string, receive: (report: Report) => void): void {
  receivers.set(member, receive);
}

export function detach(member: string): void {
  receivers.delete(member);
  if (receivers.size > 0) return;
  void worker?.terminate();
  worker = undefined;
}

export function command(message: Command): void {
  (worker ??= start()).postMessage(message);
}
