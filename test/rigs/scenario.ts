import { fixture, node } from './processes';

// These leak on purpose, or end so abruptly that Node leaves V8's heap for LeakSanitizer to report.
const LEAKS = /^(exit|throw|close while|fence never)/;

/** Starts one of fixtures/scenarios.mjs in a child process. */
export function startScenario(...args) {
  const started = node(['--expose-gc', fixture('scenarios.mjs'), ...args.map(String)], {
    env: LEAKS.test(args[0]) ? { LSAN_OPTIONS: 'detect_leaks=0' } : {},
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
