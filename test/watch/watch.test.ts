// `vkpresent watch`, on other people's programs and on ours.
import { once } from 'node:events';
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, fixture, launch, node, output, root } from '../rigs/processes';
import { display } from '../rigs/rig';
import { lab, watch } from '../rigs/watch';

const VALIDATION = { VK_INSTANCE_LAYERS: 'VK_LAYER_KHRONOS_validation' };
const ours = (...args) => [process.execPath, fixture('watched.mjs'), ...args];

/** Each frame's display, in ms after the first one's, as we have it and as the compositor sent it. */
function expectCompositorsTimes({ frames }, debugLog) {
  const stamps = [...debugLog.matchAll(/\.presented\(0, (\d+), (\d+),/g)].map(
    ([, seconds, ns]) => seconds * 1e3 + ns / 1e6,
  );
  const theirs = [...new Set(stamps)].sort((a, b) => a - b);
  const shown = frames
    .filter(({ untilDisplayed }) => untilDisplayed !== null)
    .map(({ startMs, untilDisplayed }) => startMs + untilDisplayed);
  expect(shown.length).toBeGreaterThan(20);
  for (const [index, time] of shown.entries())
    expect(Math.abs(time - shown[0] - (theirs[index] - theirs[0]))).toBeLessThan(0.1);
}

test.each([
  ['lavapipe', [], 'wayland-feedback'],
  ["a GPU's driver", lab('turnip'), 'VK_KHR_present_wait'],
])(
  "vkcube, a Vulkan 1.0 program, is measured on %s with the compositor's own times, and breaks no rule",
  async (_, prefix, wait) => {
    await display('wayland');
    // From Debian 13 on there is one program for all window systems.
    const cube = output('sh', '-c', 'command -v vkcube-wayland || echo vkcube --wsi wayland')
      .trim()
      .split(' ');
    const command = [...prefix, ...cube, '--c', '40'];
    const { code, stdout, stderr, report } = await watch(command, [], {
      ...VALIDATION,
      WAYLAND_DEBUG: 'client',
    }).ended;
    // Newer validation layers find fault with vkcube's own semaphores.
    const alone = await launch('env', command, { env: VALIDATION }).ended;
    const complaints = (text) => [...new Set(text.match(/Validation \w+: \[ \S+/g))];
    expect([code, complaints(alone.stdout + alone.stderr)]).toEqual([
      0,
      expect.arrayContaining(complaints(stdout + stderr)),
    ]);
    expect(report.runs).toMatchObject([
      { label: expect.stringMatching(/^vkcube/), frameCount: 40, surface: 'wayland', mechanisms: { wait } },
    ]);
    expectCompositorsTimes(report.runs[0], stderr);
    if (prefix.length > 0) expect(report.runs[0].statistics.untilReleased.count).toBeGreaterThan(30);
  },
);

test.each(['wayland', 'x11'])('mpv is measured on %s, until --seconds ends it', async (platform) => {
  await display(platform);
  const { name } = JSON.parse((await node([cli, 'info', '--json']).ended).stdout).devices[0];
  const flags = [
    '--no-config',
    '--no-terminal',
    '--vo=gpu',
    '--gpu-api=vulkan',
    '--gpu-dumb-mode=yes',
    `--vulkan-device=${name}`,
  ];
  const { code, report } = await watch(
    ['mpv', ...flags, 'av://lavfi:testsrc=size=64x48:rate=30'],
    ['--seconds', '0.5'],
  ).ended;
  expect([code, report.runs]).toMatchObject([
    0,
    [{ label: expect.stringMatching(/^mpv/), surface: platform }],
  ]);
  expect([report.runs[0].frameCount > 0, report.runs[0].noDisplayTime === null]).toEqual([
    true,
    platform === 'wayland',
  ]);
});

test.each([
  ['fallbacks', []],
  ['ids, waits, fences and timing of its own', lab('nvk')],
])(
  'a program with %s keeps them, and gets a run for each swapchain with the times that it saw',
  async (_, prefix) => {
    await display('wayland');
    const { code, stdout, stderr, report } = await watch([...prefix, ...ours('30', '7')], [], VALIDATION)
      .ended;
    expect([code, stderr]).toEqual([7, expect.not.stringContaining('VUID')]);
    expect(report.runs).toMatchObject([
      { frameCount: 30, unmeasured: 0 },
      { frameCount: 30, label: expect.stringMatching(/#2$/) },
    ]);
    const seen = JSON.parse(stdout);
    for (const { frames, width } of report.runs) {
      const own = seen[width];
      const gaps = own
        .slice(1)
        .map(({ ms }, index) => expect.toSatisfy((gap) => Math.abs(gap - (ms - own[index].ms)) < 0.1));
      expect(frames.slice(1).map(({ betweenDisplayChange }) => betweenDisplayChange)).toEqual(gaps);
      if (prefix.length > 0) expect(frames.map(({ id }) => id)).toEqual(own.map(({ id }) => id));
    }
  },
);

test("each of a command's children has its runs, and a threshold that is missed gives 1", async () => {
  await display('wayland');
  const twice = ['sh', '-c', '"$@" & "$@"; wait', 'sh', ...ours('5', '0')];
  const { code, stderr, report } = await watch(twice, ['--assert', 'fps>100000']).ended;
  expect([code, stderr, report.runs.length]).toEqual([1, expect.stringContaining('fps>100000 fails'), 4]);
});

test('when the program crashes, the report is still written', async () => {
  await display('wayland');
  const { signal, report } = await watch(ours('20', 'SIGKILL')).ended;
  expect([signal, report.interrupted, report.runs[0].frameCount > 10]).toEqual(['SIGKILL', true, true]);
});

const loop = (frames) => [
  ...lab('nvk'),
  join(root, 'build/c_loop'),
  'wayland',
  'clear',
  '64',
  '64',
  '10',
  frames,
];

test('a program that exits with all its objects alive ends well', async () => {
  await display('wayland');
  const { code, report } = await watch(loop('20')).ended;
  expect([code, report.runs[0].frameCount + report.runs[0].unmeasured, report.runs[0].dropped]).toEqual([
    0, 30, 0,
  ]);
});

test("our threads take none of the program's signals", async () => {
  await display('wayland');
  const { printed, output: said, child, ended } = watch(loop('100000'), ['--csv']);
  await printed('presented');
  const tasks = `/proc/${said.stdout.match(/\[(\d+)\]/)[1]}/task`;
  const statuses = readdirSync(tasks).map((task) => readFileSync(join(tasks, task, 'status'), 'utf8'));
  const blocksTerm = (status) => (BigInt(`0x${status.match(/SigBlk:\s*(\w+)/)[1]}`) & (1n << 14n)) !== 0n;
  expect(statuses.filter((status) => status.includes('vkp-')).map(blocksTerm)).toEqual([true, true]);
  child.kill('SIGTERM');
  expect(await ended).toMatchObject({ signal: 'SIGTERM' });
});

test('when we die, the program goes on', async () => {
  await display('wayland');
  const { child, printed, ended } = watch(ours('200', '0'), ['--csv']);
  await printed('presented');
  child.kill('SIGKILL');
  expect((await ended).stdout).toMatch(/\{"\d+":\[\{"id"/);
});

test('when we fall behind, the program goes on, and the loss is counted', { timeout: 300_000 }, async () => {
  const flood = `const { openDevice } = require('vkpresent');
    (async () => {
      const swapchain = await (await openDevice()).createSwapchain({ kind: 'headless', width: 1, height: 1 });
      process.kill(process.ppid, 'SIGSTOP');
      for (let count = 0; count < 40000; count++) (await swapchain.acquire()).present();
      await (await swapchain.acquire()).present().presented();
      await swapchain.close();
      process.kill(process.ppid, 'SIGCONT');
    })()`;
  const { code, report } = await watch([...lab('lavapipe'), 'node', '-e', flood]).ended;
  const [{ frameCount, unmeasured }] = report.runs;
  expect([code, unmeasured > 0, frameCount + unmeasured]).toEqual([0, true, 40_001]);
});

test('a program that presents nothing with no X server is told of that, and only then', async () => {
  const said = async (DISPLAY) => (await watch(['true'], [], { DISPLAY }).ended).stderr;
  expect(await said('')).toContain('There is no X server');
  expect(await said(':9999')).toMatch(/^(?![^]*no X server)[^]*presented no frame/);
});

test('a program that never presents is named, and its output and exit code are kept', async () => {
  expect(await watch(['sh', '-c', 'echo out; exit 3']).ended).toMatchObject({
    code: 3,
    stdout: 'out\n',
    stderr: expect.stringContaining('presented no frame'),
  });
});

test('only this user can reach the socket, and garbage there is refused', async () => {
  const {
    printed,
    output: said,
    ended,
    child,
  } = watch(['sh', '-c', 'echo $VKPRESENT_WATCH_SOCKET; read -r _']);
  await printed('socket\n');
  const path = said.stdout.trim();
  expect(statSync(dirname(path)).mode & 0o777).toBe(0o700);
  for (const garbage of ['frame\t1\n', 'x'.repeat(100_000), 'swapchain\t2\n']) {
    const socket = connect(path).on('error', () => {});
    socket.resume().write(garbage);
    await once(socket, 'close').catch(() => {});
  }
  child.stdin.end('\n');
  expect((await ended).stderr.match(/no longer followed/g)).toHaveLength(3);
});

test('in a terminal there is a live line', async () => {
  await display('wayland');
  const command = [process.execPath, cli, 'watch', '--', ...ours('30', '0')]
    .map((word) => `'${word}'`)
    .join(' ');
  expect((await launch('script', ['-qec', `stty cols 100; ${command}`, '/dev/null']).ended).stdout).toMatch(
    /\d+ frames, [\d.]+ fps, [\d.]+ ms to display/,
  );
});
