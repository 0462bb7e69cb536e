import { fixture, node } from './processes';

// Node then leaves V8's heap as it is, and LeakSanitizer would report all of that.
const EXITS_ABRUPTLY = /^(exit|throw)/;

/** Starts one of fixtures/scenarios.mjs in a child process, under a time limit. */
export function startScenario(...args) {
  const started = node(['--expose-gc', fixture('scenarios.mjs'), ...args.map(String)], {
    limitMs: 100_000,
    env: EXITS_ABRUPTLY.test(args[0]) ? { LSAN_OPTIONS: 'detect_leaks=0' } : {},
  });
  const ended = started.ended.then(({ stdout, ...rest }) => ({
    ...rest,
    ...Object.assign(
      {},
      ...stdout
        .split('\n')
        .filter(Boolean)
        .map((line) => JSON.parse(line)),
    ),
  }));
  return { ...started, ended };
}

export const scenario = (...args) => startScenario(...args).ended;

export const CLEAN_EXIT = { code: 0, signal: null, stderr: '' };

/** The promise that closing and exiting make. */
export const LIMIT_MS = 2000;

export const exitMs = ({ exitNs, endedNs }) => Number(endedNs - BigInt(exitNs)) / 1e6;
