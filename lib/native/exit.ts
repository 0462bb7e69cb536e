import { runInThisContext } from 'node:vm';

const TASKS = Symbol.for('vkpresent.exitTasks');

/**
 * Runs `task` when the process or the worker exits. Jest gives each test file a `process` of its own,
 * which never emits 'exit', and a copy of this module. So all copies share one listener on the real one.
 */
export function atExit(task: () => void): void {
  const real = ((runInThisContext('globalThis.process') as unknown) ?? process) as NodeJS.Process & {
    [TASKS]?: (() => void)[];
  };
  if (!real[TASKS]) {
    const tasks: (() => void)[] = (real[TASKS] = []);
    real.on('exit', () => {
      for (const each of tasks) each();
    });
  }
  real[TASKS].push(task);
}
