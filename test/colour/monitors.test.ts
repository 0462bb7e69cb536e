// A list of spaces follows the monitor, which Weston 16 lists HDR for whether it has it or not.
import { expect, test } from 'vitest';
import { listMonitors } from 'vkpresent';
import { startColourWeston } from '../rigs/compositors.mjs';
import { closeLater, display, rig } from '../rigs/rig';

const LIST = ['rec2100-pq', 'srgb'];

test('an SDR monitor gets the SDR space of a list, and HDR only if nothing else is asked for', async () => {
  closeLater(await startColourWeston({ hdr: false }));
  const { swapchain } = await rig({ colorSpace: ['srgb-linear', 'rec2100-pq', 'display-p3', 'srgb'] });
  expect(swapchain.colorSpace).toBe('display-p3');
  await swapchain.configure({ colorSpace: 'rec2100-pq' });
  expect(swapchain.colorSpace).toBe('rec2100-pq');
});

test('the space follows a window to another monitor, and back', async () => {
  closeLater(await startColourWeston({ besideX11: (await display('x11')).name }));
  const monitors = await listMonitors();
  const [hdr, sdr] = [true, false].map((wanted) =>
    monitors.find(({ name }) => (name === 'headless') === wanted),
  );
  const { where, swapchain } = await rig({ colorSpace: LIST });
  const shownIn = async () => {
    const frame = await swapchain.acquire();
    await frame.present().presented();
    return frame.colorSpace;
  };
  for (const monitor of [hdr, sdr, hdr]) {
    await where.setFullscreen(true, { monitor: monitor.name });
    await expect.poll(shownIn).toBe(monitor === hdr ? 'rec2100-pq' : 'srgb');
  }
});
