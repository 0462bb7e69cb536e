// Made-up captures, and the ways to read them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { readReport } from 'vkpresent/bench';
import { cli, runNode, tempFolder } from './processes';

export const report = (...args) => runNode([cli, 'report', ...args]);
export const steady = (count, ms) => Array(count).fill(ms);

export function file(content, name = 'file', folder = tempFolder()) {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}

export async function read(content, name = undefined) {
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  return { ...(await readReport(file(content, name), { onWarning })), warnings };
}

/** In PresentMon's columns: for each program, its frame times. */
export const presentMon = (programs) =>
  'Application,ProcessID,SwapChainAddress,MsBetweenPresents,MsInPresentAPI,MsUntilDisplayed\n' +
  Object.entries(programs)
    .flatMap(([name, times]) => times.map((ms) => `${name},7,0x1,${ms},1,20\n`))
    .join('');
