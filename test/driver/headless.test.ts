// With the machine's own loader, which in Debian 12 and 13 is older than 1.4.314.
import { expect, test } from 'vitest';
import { layer } from '../rigs/layer.mjs';
import { code, device, show } from '../rigs/rig';

const HEADLESS = { kind: 'headless', width: 8, height: 8 };
const NVIDIA = 4;

test('a driver that has headless surfaces presents to one', async () => {
  const swapchain = await (await device({ target: HEADLESS })).createSwapchain(HEADLESS);
  expect((await (await show(swapchain)).presented()).status).toBe('presented');
});

test("NVIDIA's driver, which such a loader would crash, is never asked about one", async () => {
  layer.pretendDriver(NVIDIA, '580.65.06');
  await expect(device({ target: HEADLESS })).rejects.toThrow("crashes NVIDIA's driver");
  const gpu = await device();
  layer.reset();
  await expect(gpu.createSwapchain(HEADLESS)).rejects.toMatchObject(code('UNSUPPORTED'));
  expect(Object.keys(layer.calls()).filter((call) => call.includes('Surface'))).toEqual([]);
});
