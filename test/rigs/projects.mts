// Makes vitest's projects out of the rows of matrix.mts.
import { BaseSequencer, ForksPoolWorker } from 'vitest/node';
import { QUICK, REST } from './matrix.mts';
import { projectOf } from './project.mts';
import { environmentFor, hasLab, nodeFor } from './runtimes.mts';

function poolFor(row) {
  const env = environmentFor(row);
  let node;
  class Worker extends ForksPoolWorker {
    name = row.name;

    // fork() reads process.execPath, and vitest has no option for another.
    start() {
      const own = process.execPath;
      process.execPath = node ??= nodeFor(row);
      try {
        return super.start();
      } finally {
        process.execPath = own;
      }
    }
  }
  return {
    name: row.name,
    createPoolWorker: (options) => new Worker({ ...options, env: { ...options.env, ...env } }),
  };
}

const project = ({ include, ...row }) => projectOf({ name: row.name, include, pool: poolFor(row) });

export function projects() {
  const rows = { quick: QUICK, rest: REST }[process.env.VKPRESENT_SUITE] ?? [...QUICK, ...REST];
  if (hasLab()) return rows.map(project);
  const left = rows.filter((row) => row.driver).map((row) => row.name);
  const notice = `The lab's drivers are missing, so these were NOT TESTED: ${left.join(', ')}.\nPresent ids and waits run only there. To get them: scripts/lab.sh fetch`;
  if (process.env.CI) throw new Error(notice);
  process.once('exit', () => console.error(`\n${'!'.repeat(80)}\n${notice}\n${'!'.repeat(80)}`));
  return rows.filter((row) => !row.driver).map(project);
}

/** Runs files in the order of their rows, and within a row the largest first. */
export class InRowOrder extends BaseSequencer {
  async sort(files) {
    const place = ({ project }) => [...QUICK, ...REST].findIndex(({ name }) => name === project.name);
    return (await super.sort(files)).toSorted((a, b) => place(a) - place(b));
  }
}
