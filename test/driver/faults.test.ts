// Driver faults, injected by the test layer. setup.ts checks that none leaks or breaks a rule.
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { compile } from '../rigs/pixels';
import { code, device, isPending, rig, row, show, target } from '../rigs/rig';

const SHADER = '#version 450\nlayout(location = 0) out vec4 colour; void main() { colour = vec4(1); }';
const RETURNS_NOTHING =
  /^(vk(Cmd|Destroy|Free|Update|GetDeviceQueue|Get\w+Requirements|GetPhysicalDevice(Properties|Memory|QueueFamily))|faults)/;

/** Goes through all that the library does, past any failure, and returns the codes of those. */
async function exercise(where, spirv) {
  const codes = new Set();
  const attempt = async (step) => {
    try {
      return await step();
    } catch (error) {
      codes.add(error.code ?? error);
    }
  };
  const gpu = await attempt(() => device());
  // A device that fails its trial is opened anew, if there is no other.
  const inTrial = layer.calls().faults === 1;
  const swapchain = gpu && (await attempt(() => gpu.createSwapchain(where, { presentMode: 'mailbox' })));
  const shader = gpu && (await attempt(() => gpu.createShader(spirv)));
  for (let round = 0; swapchain && round < 2; round++) {
    const frame = await attempt(() => swapchain.acquire());
    await attempt(() => frame?.upload(new Uint8Array(16), { width: 2, height: 2 }));
    await attempt(() => shader && frame?.draw(shader));
    const presentation = await attempt(() => frame?.present({ capture: true }));
    for (const name of presentation ? ['queued', 'pixels', 'released', 'presented'] : [])
      await attempt(() => presentation[name]());
    await attempt(() => frame?.discard());
    await attempt(async () => (await swapchain.acquire()).discard());
    await attempt(() => swapchain.configure({ imageCount: 6 + round }));
  }
  return { codes: [...codes], gpu, swapchain, inTrial };
}

/** Injects a fault at the first, a middle and the last use of each call that `pattern` matches. */
async function atEachCall(pattern, inject, verify) {
  const [where, spirv] = [await target(), compile(SHADER)];
  layer.goOnTop();
  const clean = await exercise(where, spirv);
  await clean.gpu.close();
  expect(clean.codes).toEqual([]);
  const calls = Object.entries(layer.calls()).filter(
    ([call]) => pattern.test(call) && !RETURNS_NOTHING.test(call),
  );
  let fired = 0;
  for (const [call, count] of calls) {
    for (const skip of new Set([0, count >> 1, count - 1])) {
      layer.reset();
      layer.goOnTop();
      inject(call, { skip });
      const outcome = await exercise(where, spirv);
      const hit = layer.calls().faults === 1;
      layer.heal();
      fired += hit ? 1 : 0;
      await verify({ ...outcome, hit, place: `${call} #${skip}` });
      await outcome.gpu?.close();
    }
  }
  expect(fired).toBeGreaterThanOrEqual(calls.length);
  return calls.map(([call]) => call);
}

test.each([/^vk[A-C]/, /^vk[D-Z]/])(
  'out of memory at each call like %s is ERR_VK_OUT_OF_MEMORY, and the swapchain recovers',
  { timeout: 300_000 },
  async (pattern) => {
    const calls = await atEachCall(
      pattern,
      (call, when) => layer.fail(call, 'OUT_OF_HOST_MEMORY', when),
      async ({ codes, swapchain, place }) => {
        expect(['ERR_VK_OUT_OF_MEMORY'], place).toEqual(expect.arrayContaining(codes));
        if (swapchain) expect((await (await show(swapchain)).presented()).status, place).toBe('presented');
      },
    );
    expect(calls.length).toBeGreaterThan(12);
  },
);

test('a device that is lost at any call that may say so gives ERR_VK_DEVICE_LOST', async () => {
  const pattern = /^vk(Acquire|Queue|WaitFor|CreateSwapchain)/;
  await atEachCall(pattern, layer.lose, async ({ codes, gpu, hit, inTrial, place }) => {
    expect(['ERR_VK_DEVICE_LOST'], place).toEqual(expect.arrayContaining(codes));
    if (hit) await expect.poll(() => gpu.lost, { message: place }).toBe(!inTrial);
  });
});

test('a surface that is lost at any call that may say so gives ERR_VK_SURFACE_LOST, and spares the device', async () => {
  const pattern = /^vk(Acquire|QueuePresent|WaitForPresent|CreateSwapchain|GetPhysicalDeviceSurface)/;
  await atEachCall(
    pattern,
    (call, when) => layer.fail(call, 'SURFACE_LOST', when),
    ({ codes, gpu, place }) => {
      expect(['ERR_VK_SURFACE_LOST'], place).toEqual(expect.arrayContaining(codes));
      expect(gpu.lost, place).toBe(false);
    },
  );
});

test('OUT_OF_DATE at any call that may say so is no error', async () => {
  await atEachCall(
    /^vk(Acquire|QueuePresent|WaitForPresent|CreateSwapchain)/,
    (call, when) => layer.fail(call, 'OUT_OF_DATE', when),
    ({ codes, place }) => {
      expect(codes, place).toEqual([]);
    },
  );
});

test("device loss fires 'lost' once, rejects all that is pending, and a new device then works", async () => {
  const { gpu, where, swapchain } = await rig({ maxFrameLatency: 1 });
  const other = await gpu.createSwapchain(await target());
  const losses = [];
  gpu.on('lost', (error) => losses.push(error));
  const frame = await swapchain.acquire();
  layer.lose('vkQueuePresentKHR');
  const presentation = frame.present();
  const pending = [
    presentation.queued(),
    presentation.presented(),
    presentation.released(),
    swapchain.acquire(),
    other.waitForPresent(5),
  ];
  const lost = { ...code('DEVICE_LOST'), result: 'VK_ERROR_DEVICE_LOST' };
  expect(await Promise.allSettled(pending)).toMatchObject(pending.map(() => ({ reason: lost })));
  await expect(gpu.createSwapchain(await target())).rejects.toMatchObject(lost);
  await gpu.close();
  expect(losses).toMatchObject([lost]);

  const fresh = await (await device()).createSwapchain(where);
  expect((await (await show(fresh)).presented()).status).toBe('presented');
});

test('an acquire that says NOT_READY where it means TIMEOUT is tried again', async () => {
  const { swapchain } = await rig();
  layer.fail('vkAcquireNextImageKHR', 'NOT_READY', { times: Infinity });
  await expect(swapchain.acquire({ timeoutMs: 50 })).rejects.toMatchObject(code('TIMEOUT'));
  layer.heal();
  expect((await (await show(swapchain)).presented()).status).toBe('presented');
});

test('a present that blocks, as on software devices, does not block JavaScript', async () => {
  const { swapchain } = await rig();
  layer.hang('vkQueuePresentKHR');
  const presentation = await show(swapchain);
  await expect.poll(() => layer.calls().faults).toBe(1);
  expect(await isPending(presentation.queued())).toBe(true);
  layer.heal();
  expect((await presentation.queued()).status).toBe('ok');
});

test('a driver that hangs while a device opens can be timed out, and the late device is closed', async () => {
  layer.hang('vkCreateDevice');
  await expect(device({ timeoutMs: 200 })).rejects.toMatchObject(code('TIMEOUT'));
  await expect.poll(() => layer.calls().faults).toBe(1);
  layer.heal();
  await expect.poll(() => layer.calls().vkDestroyDevice).toBe(1);
});

if (row.driver) {
  test.each(['VK_KHR_swapchain_maintenance1 VK_EXT_swapchain_maintenance1', 'vkReleaseSwapchainImagesKHR'])(
    'a feature without %s is not used',
    async (names) => {
      layer.hide(...names.split(' '));
      const { swapchain } = await rig();
      expect(swapchain.mechanisms.fence).toBe('reacquire');
      await (await show(swapchain)).released();
      await expect(device({ require: ['presentFence'] })).rejects.toMatchObject(code('UNSUPPORTED'));
    },
  );
}
