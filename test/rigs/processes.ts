import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFailed } from 'vitest';
import { host } from './host.mjs';
import { closeLater } from './rig';
import { root } from './runtimes.mts';

export { root };
export const cli = join(root, 'dist/cli/main.js');
export const fixture = (name) => join(root, 'test/fixtures', name);

export function tempFolder() {
  const path = mkdtempSync(join(tmpdir(), 'vkpresent-test-'));
  closeLater({ close: () => rmSync(path, { recursive: true, force: true }) });
  return path;
}

/** Starts a program. It has no time limit of its own, which could take a server away from a test that is only slow. */
export function start(command, args, { env = {}, input = undefined, ...options } = {}) {
  const child = spawn(command, args, {
    cwd: root,
    ...options,
    env: { ...process.env, VK_INSTANCE_LAYERS: undefined, ...env },
  });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  child.stdin.on('error', () => {});
  if (input !== undefined) child.stdin.end(input);
  const ended = once(child, 'close').then(([code, signal]) => ({
    code,
    signal,
    ...output,
    endedNs: process.hrtime.bigint(),
  }));
  const printed = (text) =>
    expect.poll(() => output.stdout + output.stderr, { timeout: 60_000 }).toMatch(text);
  const close = () =>
    child.kill(options.killSignal ?? 'SIGKILL') && Promise.race([ended, once(child, 'exit')]);
  return { child, output, ended, printed, close };
}

/** Each thread's name, and where in the kernel it sleeps. Nothing under Wine, or if one ends meanwhile. */
function threadsOf(pid) {
  const read = (thread, name) => readFileSync(`/proc/${pid}/task/${thread}/${name}`, 'utf8').trim();
  try {
    return readdirSync(`/proc/${pid}/task`)
      .map((thread) => `\n  ${read(thread, 'comm')}: ${read(thread, 'wchan')}`)
      .join('');
  } catch {
    return '';
  }
}

/** As start(), and kills it at the end of the test. If that fails, it tells what became of the program. */
export function launch(...args) {
  const program = start(...args);
  const { child, output } = program;
  let fate;
  closeLater({
    close() {
      fate = child.exitCode ?? child.signalCode ?? `still running${threadsOf(child.pid)}`;
      return program.close();
    },
  });
  if (expect.getState().currentTestName)
    onTestFailed(() => console.error(`${child.spawnargs.join(' ')}: ${fate}\n${output.stderr.slice(-2000)}`));
  return program;
}

export const node = (args, options = {}) => launch(process.execPath, args, options);
export const runNode = (args, options = {}) => node(args, options).ended;

/** Runs a short command, and returns what it printed. */
export const output = (command, ...args) => host.run(command, args).toString();
