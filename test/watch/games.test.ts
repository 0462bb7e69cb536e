// `watch` on programs as they come: behind launchers, at rest, and with only a driver's wait to go by.
import { expect, test } from 'vitest';
import { startXwayland } from '../rigs/compositors.mjs';
import { layerInChild } from '../rigs/layer.mjs';
import { cli, fixture, launch } from '../rigs/processes';
import { closeLater, display } from '../rigs/rig';
import { game, lab, watch } from '../rigs/watch';

const counted = ({ runs }) => runs.map(({ frameCount, unmeasured }) => frameCount + unmeasured);

test.each([
  ['a script that waits for it', '"$@"; true'],
  ['a launcher that exits first', '"$@" &'],
  ['a launcher that gives it a session of its own', 'setsid "$@" &'],
  ['a launcher that has it ignore SIGTERM', 'trap "" TERM; "$@"; true'],
])('a game behind %s is followed, and --seconds ends it', async (_, script) => {
  await display('wayland');
  // The output ends only when the game has, since that holds the pipe too.
  const { code, report } = await watch(
    ['sh', '-c', script, 'sh', game, 'frames=1000000'],
    ['--seconds', '0.2'],
  ).ended;
  expect([code, report.runs]).toMatchObject([0, [{ label: expect.stringMatching(/^game/) }]]);
});

test('with no --seconds, a game that outlives its launcher is followed to its end', async () => {
  await display('wayland');
  expect(counted((await watch(['sh', '-c', '"$0" frames=20 &', game]).ended).report)).toEqual([20]);
});

test.each([
  ['crashes behind a script that ends well', '"$0" frames=5 then=crash; true', true],
  ['crashes after its launcher has exited', '"$0" frames=5 then=crash &', true],
  ['ends well behind a script', '"$0" frames=5; true', false],
  ['is the command, and ends well with no cleaning up', 'exec "$0" frames=5 then=vanish', false],
])('the report on a game that %s', async (_, script, interrupted) => {
  await display('wayland');
  const { code, stderr, report } = await watch(['sh', '-c', script, game]).ended;
  expect([code, report.interrupted, stderr.includes('may have crashed')]).toEqual([
    0,
    interrupted,
    interrupted,
  ]);
});

test("a game that calls exit() in a signal's handler ends, though the signal came in the layer", async () => {
  await display('wayland');
  const { code, report } = await watch([game, 'frames=10', 'signal=exit']).ended;
  expect([code, counted(report)]).toEqual([0, [3]]);
});

test.each(['end', 'crash'])(
  "a helper that the game has forked is not followed past the game's %s",
  async (then) => {
    await display('wayland');
    const { output, printed, ended } = watch([game, 'frames=5', 'helper=forked', `then=${then}`]);
    await printed('presented all');
    closeLater({ close: () => process.kill(Number(/helper (\d+)/.exec(output.stdout)[1])) });
    expect(counted((await ended).report)).toEqual([5]);
  },
);

test('Ctrl-C reaches a program behind a launcher once', async () => {
  const command = `trap : INT; node ${cli} watch -- node ${fixture('launcher.mjs')}; echo watched; read -r _`;
  const { child, output, printed } = launch('script', ['-qec', command, '/dev/null']);
  await printed(/launched \d+\s/);
  child.stdin.write('\x03');
  await printed('watched');
  process.kill(Number(/launched (\d+)/.exec(output.stdout)[1]), 'SIGTERM');
  await printed(/interruptions: \d/);
  expect(output.stdout).toContain('interruptions: 1');
});

test.each([1, 3])('a program that rests after %d frames has them all counted', async (frames) => {
  await display('wayland');
  const { child, printed, ended } = watch([game, `frames=${frames}`, 'then=freeze']);
  await printed('presented all');
  child.kill('SIGTERM');
  expect(counted((await ended).report)).toEqual([frames]);
});

async function withOnlyAWait(...options) {
  const command = [...lab('nvk'), game, 'surface=disguised', 'frames=20', ...options];
  const { code, report } = await watch(command, [], layerInChild('set disguised')).ended;
  expect([code, report.runs[0].surface]).toEqual([0, 'x11']);
  return report.runs[0];
}

test("with only a driver's wait, replaced frames get no display time", async () => {
  await display('wayland');
  expect(await withOnlyAWait('mode=mailbox')).toMatchObject({
    dropped: null,
    statistics: { untilDisplayed: null, betweenDisplayChange: null },
  });
});

test.each([
  ['ids that are enabled but unused', () => 'ids=enabled'],
  ['a late first frame', ({ pid }) => `late=${pid}`],
])('display times are not lost to %s', async (_, optionFor) => {
  const { sources, noDisplayTime } = await withOnlyAWait(optionFor(await display('wayland')));
  expect([noDisplayTime, sources['present-wait'] > 10]).toEqual([null, true]);
});

test("XWayland is judged by the program's display, and not by ours", async () => {
  closeLater(await startXwayland());
  const { DISPLAY } = process.env;
  await display('wayland');
  const command = ['env', `DISPLAY=${DISPLAY}`, ...lab('nvk'), game, 'surface=disguised', 'frames=20'];
  const { report } = await watch(command, [], { ...layerInChild('set disguised'), DISPLAY: '' }).ended;
  expect(report.runs).toMatchObject([{ noDisplayTime: expect.stringContaining('XWayland') }]);
});

test.each([
  ['refuses swapchains with present waits', { ...layerInChild('set refuse-with:VK_KHR_present_wait') }, true],
  [
    'refuses them with present fences too',
    { ...layerInChild('set refuse-with:VK_KHR_present_wait', 'rule vkCreateSwapchainKHR result -3 1 1 -1') },
    false,
  ],
  ['is told to do without', { VKPRESENT_DISABLE: 'VK_KHR_present_wait, present-fence' }, false],
])('on a driver that %s, the game runs', async (_, env, fenced) => {
  await display('wayland');
  const { code, report } = await watch([...lab('nvk'), game, 'frames=10'], [], env).ended;
  const [{ mechanisms, statistics }] = report.runs;
  expect([code, mechanisms.wait, statistics.untilReleased !== null]).toEqual([0, 'wayland-feedback', fenced]);
});
