import { execFile } from 'node:child_process';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

export const root = join(import.meta.dirname, '..');

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The median of some ratios, and in brackets their range. */
export function withRange(ratios) {
  const [middle, least, most] = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((ratio) =>
    ratio.toFixed(2),
  );
  return `${middle} (${least} to ${most})`;
}

/** Runs a program on one of the lab's drivers, and returns the JSON on the last line that it prints. The last argument may be `{ variables }`. */
export async function onDriver(driver, program, ...args) {
  const { variables } = typeof args.at(-1) === 'object' ? args.pop() : {};
  const { stdout } = await promisify(execFile)(
    join(root, 'scripts/lab.sh'),
    ['run', driver, program, ...args.map(String)],
    { timeout: 300_000, env: { ...process.env, ...variables } },
  );
  return JSON.parse(stdout.trim().split('\n').at(-1));
}

export function printTable(headings, rows) {
  console.log(`\n${cpus().length} cores of ${cpus()[0].model}, Node ${process.versions.node}\n`);
  for (const cells of [headings, headings.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
}
