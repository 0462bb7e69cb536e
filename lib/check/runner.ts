// Runs a trial in a child process, so that a driver that crashes or hangs takes nothing else with it.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import type { DeviceInfo } from '../device/info';
import type { RejectedDevice } from '../device/rejections';
import { clearTimeout, setTimeout } from '../support/timers';
import type { SurfaceKind } from '../window/platform';
import type { Place } from './stage';

// For each step of a trial.
const DEADLINE_MS = 10_000;
// A process that waits for a hung GPU in the kernel cannot be killed.
const KILL_PATIENCE_MS = 2000;

export interface Job {
  name: string;
  place: Place;
}

export interface Result {
  outcome: 'passed' | 'failed' | 'skipped';
  detail: string;
  /** There was no device or no display to try. */
  cannotStart?: boolean;
  device?: DeviceInfo;
  rejected?: readonly RejectedDevice[];
  surface?: SurfaceKind;
}

export type News = Partial<Result> & { step?: string };

export async function runTrial(
  job: Job,
  disable: readonly string[],
  onStep: (step: string) => void,
): Promise<Result> {
  const child = fork(join(__dirname, 'child.js'), [JSON.stringify(job)], {
    execArgv: [],
    env: { ...process.env, VKPRESENT_DISABLE: [process.env.VKPRESENT_DISABLE, ...disable].join() },
    stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
  });
  const state: News & { hung?: boolean } = { step: 'starting' };
  const overdue = new AbortController();
  let deadline: NodeJS.Timeout | undefined;
  const putOffDeadline = (): void => {
    clearTimeout(deadline);
    deadline = setTimeout(() => {
      state.hung = child.kill('SIGKILL');
      deadline = setTimeout(() => {
        overdue.abort();
      }, KILL_PATIENCE_MS);
    }, DEADLINE_MS);
  };
  putOffDeadline();
  child.on('message', (news: News) => {
    if (state.hung) return;
    Object.assign(state, news);
    putOffDeadline();
    onStep(state.step!);
  });
  let [code, signal]: [number | null, string | null] = [null, null];
  try {
    [code, signal] = (await once(child, 'close', { signal: overdue.signal })) as [
      number | null,
      string | null,
    ];
  } catch (error) {
    if (!overdue.signal.aborted) throw error;
    child.unref();
    child.channel?.unref();
  } finally {
    clearTimeout(deadline);
  }

  const { step, hung, outcome, detail, ...seen } = state;
  if (outcome && (code === 0 || outcome !== 'passed')) return { ...seen, outcome, detail: detail! };
  const what = hung ? `hung for ${DEADLINE_MS / 1000} s` : `crashed (${signal ?? `exit code ${code!}`})`;
  return { ...seen, outcome: 'failed', detail: `${what} while ${step!}` };
}
