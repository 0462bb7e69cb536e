import { expect, test } from 'vitest';
import { row } from '../rigs/rig';
import { CLEAN_EXIT, scenario, startScenario } from '../rigs/scenario';

test.each(['open and close', 'forget to close'])(
  'a script that does this exits by itself: %s',
  async (name) => {
    expect(await scenario(name)).toMatchObject(CLEAN_EXIT);
  },
);

test('an open window keeps the process alive', async () => {
  await startScenario('keep a window').printed('alive');
});

test.each(['exit', 'exit while opening'])('process.exit() is clean: %s', async (name) => {
  expect(await scenario(name)).toMatchObject({ ...CLEAN_EXIT, code: 3 });
});

test("an 'exit' listener that runs after ours finds things closed, and mapped memory detached", async () => {
  expect(await scenario('exit, and use things in a later exit listener')).toMatchObject({
    ...CLEAN_EXIT,
    code: 3,
    thrown: 'ERR_VK_CLOSED',
    mapped: 0,
  });
});

test('an uncaught error with frames in flight exits with that error', async () => {
  expect(await scenario('throw')).toMatchObject({
    code: 1,
    signal: null,
    stderr: expect.stringContaining('SyntaxError'),
  });
});

test('SIGINT with frames in flight ends the process', async () => {
  const { child, printed, ended } = startScenario('stream');
  await printed('streaming');
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ signal: 'SIGINT', stderr: '' });
});

test('a device that is garbage collected is freed', async () => {
  expect(await scenario('collect')).toMatchObject({ ...CLEAN_EXIT, before: 1 });
});

test('nothing with a pending wait is garbage collected', async () => {
  expect(await scenario('collect nothing that is pending')).toMatchObject({
    ...CLEAN_EXIT,
    status: 'presented',
  });
});

test('closing in any order, twice over, frees everything', async () => {
  const { live, ...rest } = await scenario('close in every order');
  expect([live, rest]).toEqual([{}, expect.objectContaining(CLEAN_EXIT)]);
});

test('several worker threads each have a device, which goes when its worker does', async () => {
  expect(await scenario('workers')).toMatchObject({ ...CLEAN_EXIT, counts: [10, 10, 10] });
});

test('worker.terminate() while opening or presenting frees everything', async () => {
  expect(await scenario('terminate')).toMatchObject({ ...CLEAN_EXIT, survived: true });
});

const CALLS = [
  'vkQueuePresentKHR',
  'vkQueueSubmit',
  'vkWaitForFences',
  'vkDestroySwapchainKHR',
  ...(row.wait ? ['vkWaitForPresent2KHR'] : []),
];

test.each(CALLS)('when %s never returns, close() leaks with a warning, and settles all', async (call) => {
  const result = await scenario('close while stuck', call);
  expect(result).toMatchObject({ code: 0, stderr: expect.stringContaining('VKPRESENT_LEAK') });
  expect(['settled', 'ERR_VK_CLOSED']).toEqual(expect.arrayContaining(result.pending));
});

test.each(['device window', 'window device'])(
  'when a driver call never returns, closing the %s takes under 2 seconds each',
  async (order) => {
    expect(await scenario('close while stuck, on a fake clock', order)).toMatchObject({
      code: 0,
      inTime: [true, true],
    });
  },
);

test('when a driver call never returns, process.exit() still ends', async () => {
  const result = await scenario('exit while stuck', 'vkQueuePresentKHR');
  expect(result).toMatchObject({ code: 3, stderr: expect.stringContaining('leaked at exit') });
});

test('a fence that never signals can be timed out, and its swapchain is leaked, not freed', async () => {
  const result = await scenario('fence never signals');
  expect(result).toMatchObject({
    code: 0,
    released: 'ERR_VK_TIMEOUT',
    destroyed: 0,
    stderr: expect.stringContaining('VKPRESENT_LEAK'),
  });
});
