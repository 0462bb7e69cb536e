// How long `watch` follows a command and what that starts.
import { performance, sleep } from '../support/timers';
import { Family } from '../watch/family';
import type { Listener } from '../watch/listener';
import { startCommand, type Ending } from './child';

// How long what a launcher has left behind may go without a surface: before any frame, and after some. It may
// be a server that never presents.
const PATIENCE_MS = { forFirst: 30_000, forNext: 3000 };
const LOOK_MS = 100;
const ENDING_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Runs the command until it and the programs that it started are done, or until `timeUp` ends them all. */
export async function follow(
  command: string,
  args: string[],
  listener: Listener,
  timeUp: AbortSignal,
): Promise<{ ending: Ending; pid?: number }> {
  const { pid, ended } = startCommand(command, args, listener.env);
  const family = new Family(`VKPRESENT_WATCH_SOCKET=${listener.env.VKPRESENT_WATCH_SOCKET}`, pid);
  const state: { signal?: NodeJS.Signals; ending?: Promise<void> } = {};
  for (const signal of ENDING_SIGNALS) process.on(signal, () => (state.signal = signal));
  const end = (): void => {
    listener.stop();
    state.ending = family.end();
  };
  timeUp.addEventListener('abort', end);

  let own = await ended;
  if (own[0] === 0) state.signal = undefined;
  for (let idleSince = performance.now(); !state.ending && !state.signal;) {
    if (listener.busy) idleSince = performance.now();
    const patience = own[0] === 0 ? PATIENCE_MS[listener.runs.length > 0 ? 'forNext' : 'forFirst'] : 0;
    if (!listener.busy && (performance.now() - idleSince >= patience || family.members().length === 0)) break;
    await sleep(LOOK_MS);
  }
  if (state.signal && family.signal(state.signal) && own[0] === 0) own = [null, state.signal];
  timeUp.removeEventListener('abort', end);
  await state.ending;
  return { ending: state.ending ? [0, null] : own, pid };
}
