// Each row of `vkpresent check` can fail, and says what avoids that.
import { hostname, userInfo } from 'node:os';
import { expect, test } from 'vitest';
import { layerInChild, RESULTS } from '../rigs/layer.mjs';
import { cli, launch, runNode } from '../rigs/processes';
import { lab } from '../rigs/watch';

const always = (call, action, result = 'SUCCESS', skip = 0) =>
  `rule ${call} ${action} ${RESULTS[result]} ${skip} -1 -1`;
const check = (only, ...commands) =>
  runNode([cli, 'check', '--only', only, '--json'], { env: layerInChild(...commands) });
const ALL = ['presentId', 'presentId2', 'presentFence', 'presentBarrier'];

test.each([
  ['frames', [always('vkQueuePresentKHR', 'crash')], /^crashed \(SIGABRT\) while/, undefined],
  ['present_id', ['set refuse-with:VK_KHR_present_id'], /cannot make a swapchain/, ['presentId']],
  ['present_id2', ['set refuse-with:VK_KHR_present_id2'], /cannot make a swapchain/, ['presentId2']],
  [
    'present_wait',
    [always('vkWaitForPresentKHR', 'result')],
    /never presented gave VK_SUCCESS/,
    ['presentWait'],
  ],
  ['present_wait2', [always('vkWaitForPresent2KHR', 'hang')], /does not report presents/, ['presentWait2']],
  [
    'present_timing',
    ['set times-early-ms:60000'],
    /shown before it was presented|gave no times/,
    ['presentTiming'],
  ],
  ['display times', ['set times-early-ms:60000'], /shown before it was presented|gave no times/, ALL],
  ['timed frames', ['set times-early-ms:60000'], /before their times/, ALL],
  ['recreation', [always('vkCreateSwapchainKHR', 'result', 'UNKNOWN', 2)], /VK_ERROR_UNKNOWN/, undefined],
  [
    'software barrier',
    [always('vkCreateSwapchainKHR', 'crash', 'SUCCESS', 2)],
    /^crashed .* making a swapchain/,
    undefined,
  ],
  [
    'present_barrier',
    ['set barrier', 'set leaky-barrier'],
    /shown before its set was full/,
    ['presentBarrier'],
  ],
])('%s', { timeout: 120_000 }, async (name, commands, why, disable) => {
  const { code, stdout, stderr } = await check(name, ...commands);
  const row = JSON.parse(stdout).trials.find((each) => each.name === name);
  expect([code, row]).toEqual([1, { name, outcome: 'failed', detail: expect.stringMatching(why), disable }]);
  expect(stderr).toMatch(new RegExp(`^${name} +FAILED`, 'm'));
  if (disable) expect(stderr).toContain(`VKPRESENT_DISABLE=${disable.join()}`);
});

test.each([
  ['vkDestroySwapchainKHR', 1],
  ['vkDestroyDevice', 0],
])('a driver that hangs in %s fails, though closing gives up on it', async (call, skip) => {
  const { code, stdout } = await check('frames', always(call, 'hang', 'SUCCESS', skip));
  expect([code, JSON.parse(stdout).trials[0]]).toMatchObject([
    1,
    { outcome: 'failed', detail: expect.stringMatching(/^hung while closing/) },
  ]);
});

// On the no-op shim every fence counts as signalled.
test('fences', { timeout: 120_000 }, async () => {
  const [program, ...args] = [...lab('lavapipe'), 'node', cli, 'check', '--only', 'fences'];
  expect(await launch(program, args, { env: layerInChild('set silent-fences') }).ended).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/^fences +FAILED +hung for 10 s while[^]*VKPRESENT_DISABLE=presentFence$/m),
  });
});

test("the driver's barrier passes where it holds, and what is disabled is not tried", async () => {
  expect(await check('present_barrier', 'set barrier')).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/present_barrier +ok/),
  });
  const env = { VKPRESENT_DISABLE: 'presentFence' };
  expect(await runNode([cli, 'check', '--only', 'fences'], { env })).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/fences +- /),
  });
});

test('the JSON names no user and no host', async () => {
  const { stdout } = await runNode([cli, 'check', '--only', 'barrier', '--json'], {
    env: { VKPRESENT_BARRIER_DIR: `/dev/null/${userInfo().username}/${hostname()}` },
  });
  expect(stdout).toContain('/dev/null/***/***');
});

test.each([
  [['--only', 'nothing'], 'No trial is named'],
  [['--device', 'nothing'], 'No Vulkan device fits'],
  [['--surface', 'x12'], 'x11'],
])('%j gives 2', async (args, why) => {
  expect(await runNode([cli, 'check', ...args])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(why),
  });
});
