// The command keeps what it has measured, and does not flatter.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { createReport, Recorder, toText } from 'vkpresent/bench';
import { cli, node, root, runNode, tempFolder } from '../rigs/processes';
import { closeLater, display, rig, show } from '../rigs/rig';

const bench = (...args) => node([cli, 'bench', '--size', '32x32', '--warmup', '1', ...args]);
const freeze = ({ pid }) => {
  process.kill(pid, 'SIGSTOP');
  closeLater({ close: () => process.kill(pid, 'SIGCONT') });
};

test('rows come as they are measured, and the run ends quietly when their reader goes', async () => {
  await display('wayland');
  // At this rate, a writer that waited for a buffer to fill would print nothing for minutes.
  const { child, printed, ended } = bench('--seconds', '1000', '--cpu-ms', '400', '--csv');
  await printed('presented');
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
});

test.each(['stdout', 'stderr'])('with %s closed, the file is still written', async (pipe) => {
  const file = join(tempFolder(), 'report.json');
  const { child, ended } = bench('--frames', '5', '--json', file);
  child[pipe].destroy();
  expect(await ended).toMatchObject({ code: 0, stderr: expect.not.stringContaining('EPIPE') });
  expect(JSON.parse(readFileSync(file, 'utf8')).runs).toHaveLength(1);
});

test.each([
  ['the compositor stops', (weston) => freeze(weston), 2],
  ['the compositor dies', (weston) => process.kill(weston.pid, 'SIGKILL'), 2],
  ['the terminal goes', (_, child) => child.kill('SIGHUP'), 130],
  ['it is killed', (_, child) => child.kill('SIGKILL'), null],
])('when %s in the second run of a sweep, the first is kept', async (_, harm, code) => {
  const weston = await display('wayland');
  const file = join(tempFolder(), 'report.json');
  // The display paces only the second run, which so takes half a minute at the least.
  const { child, ended } = bench('--frames', '1800', '--present-mode', 'mailbox,fifo', '--json', file);
  await expect.poll(() => existsSync(file) && readFileSync(file, 'utf8')).toMatch(/\n$/);
  harm(weston, child);
  expect((await ended).code).toBe(code);
  const { interrupted, runs } = JSON.parse(readFileSync(file, 'utf8'));
  expect([interrupted, runs[0].label]).toEqual([true, 'mailbox, latency 2']);
});

test('frames that were never shown are counted, and the report says so', async () => {
  const weston = await display('wayland');
  const { gpu, swapchain } = await rig();
  const recorder = new Recorder(swapchain);
  for (let count = 0; count < 5; count++) await recorder.track(await show(swapchain)).presented();
  const frame = await swapchain.acquire();
  freeze(weston);
  recorder.track(frame.present());
  const run = await recorder.finish();
  expect(run).toMatchObject({ frameCount: 6, dropped: 1, timedOut: 1 });
  expect(toText(createReport(gpu.info, [run]))).toMatch(/Never shown +1 [^]*Too short/);
});

test("npm start's report fits one screen, and shows how many samples each figure has", async () => {
  const { scripts } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { code, stdout } = await runNode(scripts.start.split('&& node ')[1].split(' '));
  const lines = stdout.trimEnd().split('\n');
  expect([code, lines.length <= 22, lines.filter((line) => line.length > 80)]).toEqual([0, true, []]);
  expect(stdout).toMatch(/p99 +samples/);
});

test.each(
  [
    ['--present-mode', 'FIFO,', 'Mailbox'],
    ['--size', '320X200'],
    ['--device', 'Software'],
    ['--device', 'lavapipe'],
    ['--disable', 'VK_KHR_present_wait present-fence'],
    ['--cpu-ms', '0.5ms'],
    ['--surface', 'Wayland'],
    ['--assert', 'MsUntilDisplayed.P99 < 100000 ms'],
  ].map((args) => [args]),
)('%j is taken as typed', async (args) => {
  await display('wayland');
  expect(await bench('--frames', '3', ...args).ended).toMatchObject({ code: 0, stderr: '' });
});

test('a display variable that is stale gives way to a private display', async () => {
  const env = { WAYLAND_DISPLAY: join(tempFolder(), 'gone') };
  expect(await runNode([cli, 'bench', '--frames', '3'], { env })).toMatchObject({
    code: 0,
    stderr: expect.stringContaining('No display answers'),
  });
});
