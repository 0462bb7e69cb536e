// `vkpresent info`, `vkpresent run`, and startDisplay().
import { existsSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, node, output, runNode, tempFolder } from '../rigs/processes';
import { display, rig } from '../rigs/rig';

const isRunning = (pid) => existsSync(`/proc/${pid}/fd/0`);

test('info names the mechanisms that a swapchain really gets', async () => {
  await display('wayland');
  const { gpu, swapchain } = await rig();
  const [listed] = JSON.parse((await runNode([cli, 'info', '--json'])).stdout).devices;
  expect(listed).toMatchObject({
    ...gpu.info,
    surfaces: {
      wayland: { mechanisms: { ...swapchain.mechanisms, barrier: 'software' }, displayTime: 'compositor' },
    },
  });
  expect((await runNode([cli, 'info'])).stdout).toMatch(
    /0: llvmpipe[^]*VK_KHR_swapchain[^]*wait +wayland-feedback \(fallback\)/,
  );
});

test('a refresh rate is taken where the server can, and else refused with the reason', async () => {
  const script = "require('vkpresent').listMonitors().then(([{ refreshHz }]) => console.log(refreshHz))";
  const run = (platform) =>
    runNode([cli, 'run', '--platform', platform, '--refresh-hz', '144Hz', process.execPath, '-e', script]);
  const refused = (text) => ({ code: 2, stderr: expect.stringContaining(text) });
  const can = Number(/\d+/.exec(output('weston', '--version'))) >= 14;
  expect(await run('wayland')).toMatchObject(can ? { code: 0, stdout: '144\n' } : refused('only at 60 Hz'));
  expect(await run('x11')).toMatchObject(refused('Xvfb has no refresh rate'));
});

test.each(['wayland', 'x11'])(
  'run gives a command a private %s display, its arguments, and our exit code',
  async (platform) => {
    const script =
      "require('vkpresent').openWindow({ fullscreen: true }).then((w) => { console.log(w.platform, w.width, process.argv[1]); process.exit(7); })";
    expect(
      await runNode([
        cli,
        'run',
        '--platform',
        platform,
        '--size',
        '320x200',
        '--',
        process.execPath,
        '-e',
        script,
        '--',
        '--size',
      ]),
    ).toMatchObject({ code: 7, stdout: `${platform} 320 --size\n` });
  },
);

test('run passes a signal to the command, and ends as the command did', async () => {
  for (const [script, ending] of [
    ['trap "exit 9" TERM; echo up; while :; do sleep 0.05; done', { code: 9 }],
    ['echo up; exec sleep 60', { signal: 'SIGTERM' }],
  ]) {
    const { child, printed, ended } = node([cli, 'run', '--', 'sh', '-c', script]);
    await printed('up');
    child.kill('SIGTERM');
    expect(await ended).toMatchObject(ending);
  }
  expect(await runNode([cli, 'run', '--', 'no-such-command'])).toMatchObject({
    code: 127,
    stderr: expect.stringContaining('command not found'),
  });
});

test.each([
  ['run', '', 127],
  ['run', '/dev/null/game', 126],
  ['watch', '', 127],
  ['watch', '/dev/null/game', 126],
])("%s of '%s', which cannot be started, ends with %d", async (tool, command, code) => {
  expect(await runNode([cli, tool, '--', command])).toMatchObject({
    code,
    stderr: expect.stringMatching(/command not found|cannot be run/),
  });
});

test('run passes on a signal that comes as the command starts', async () => {
  const script = 'trap "exit 9" TERM; kill -TERM $PPID; for i in $(seq 200); do sleep 0.05; done';
  expect(await runNode([cli, 'run', '--', 'sh', '-c', script])).toMatchObject({ code: 9 });
});

test('startDisplay sets the environment, and closing puts it back and leaves nothing, even if the server is stopped', async () => {
  const before = { ...process.env };
  const started = await display('wayland');
  expect([process.env.WAYLAND_DISPLAY, isRunning(started.pid)]).toEqual([started.name, true]);
  process.kill(started.pid, 'SIGSTOP');
  await started.close();
  expect([{ ...process.env }, isRunning(started.pid), existsSync(dirname(started.name))]).toEqual([
    before,
    false,
    false,
  ]);
});

test.each(['', "process.kill(process.pid, 'SIGKILL')"])(
  'a display that is never closed ends with its process (%s)',
  async (ending) => {
    const { stdout } = await runNode([
      '-e',
      `require('vkpresent/testing').startDisplay({ platform: 'x11' }).then(({ pid }) => { console.log(String(pid)); ${ending} })`,
    ]);
    expect(stdout).toMatch(/^\d+\n$/);
    await expect.poll(() => isRunning(Number(stdout))).toBe(false);
  },
);

test('with no server installed, the error names both packages', async () => {
  expect(await runNode([cli, 'run', '--', 'true'], { env: { PATH: tempFolder() } })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/install weston[^]*install xvfb/),
  });
});

test('a Weston that ends after it has made its socket did not start', async () => {
  const folder = tempFolder();
  const script = '#!/bin/sh\ntouch "$XDG_RUNTIME_DIR/wayland"; sleep 0.5; echo no shell >&2; exit 1';
  writeFileSync(join(folder, 'weston'), script, { mode: 0o755 });
  const env = { PATH: `${folder}:${process.env.PATH}` };
  expect(await runNode([cli, 'run', '--platform', 'wayland', '--', 'true'], { env })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('weston did not start:\nno shell'),
  });
});
