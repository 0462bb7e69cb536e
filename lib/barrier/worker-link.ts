// Starts the barrier's worker for the first member, and ends it after the last.
import { closeSync } from 'node:fs';
import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { messageOf } from '../errors';
import type { BarrierPlan } from './barrier';
import type { Command, Report } from './worker';

interface Link {
  receive(report: Report): void;
  /** Ours to close until the worker has taken it. While it is open, presents are held. */
  gateFd: number | undefined;
}

const links = new Map<string, Link>();
let worker: Worker | undefined;

function onReport(report: Report): void {
  const link = links.get(report.member);
  if (!link) return;
  const done = 'done' in report ? report.done : undefined;
  if (done === 'adopt') link.gateFd = undefined;
  else link.receive(report);
  if (done !== 'leave') return;
  links.delete(report.member);
  if (links.size > 0) return;
  void worker?.terminate();
  worker = undefined;
}

function failAll(cause: unknown): void {
  worker = undefined;
  for (const [member, { gateFd }] of links) {
    if (gateFd !== undefined) closeSync(gateFd);
    onReport({
      member,
      notice: { type: 'failed', message: `The barrier's worker thread does not run: ${messageOf(cause)}` },
    });
    onReport({ member, done: 'leave' });
  }
}

function start(): Worker {
  // The application's own flags, such as --import or --eval, are not for this thread.
  const started = new Worker(join(__dirname, 'worker.js'), { execArgv: [], name: 'vkpresent barrier' });
  let cause: unknown = 'it exited';
  started.on('message', onReport).on('error', (error) => (cause = error));
  // Only by now have all its messages arrived, so that it is known which gates it took.
  started.on('exit', () => {
    if (worker === started) failAll(cause);
  });
  // Membership alone keeps no process alive. Held presents do, through their swapchain.
  started.unref();
  return started;
}

/** `receive` hears that the member has left in the end, whatever happens. */
export function joinInWorker(
  member: string,
  plan: BarrierPlan,
  gateFd: number,
  receive: Link['receive'],
): void {
  links.set(member, { receive, gateFd });
  try {
    (worker ??= start()).postMessage({ member, join: plan, gateFd } satisfies Command);
  } catch (error) {
    failAll(error);
  }
}

export function leaveInWorker(member: string, held: 'pass' | 'drop'): void {
  if (links.has(member)) worker?.postMessage({ member, leave: held } satisfies Command);
}
