import { expect, test } from 'vitest';
import { listMonitors } from 'vkpresent';
import { device, show, window } from '../rigs/rig';
import { startSway } from '../rigs/sway';

test.each([
  ['transform 90', { width: 600, height: 800, scale: 1 }],
  ['mode 1200x750 scale 1.25', { width: 1200, height: 750, scale: 1.25 }],
  ['mode 900x600 scale 1.5 transform 270', { width: 600, height: 900, scale: 1.5 }],
])(
  'a monitor with %s has its real size, place and scale, and fullscreen frames have its pixels',
  async (setting, expected) => {
    const sway = await startSway();
    sway.command(`output HEADLESS-1 ${setting} pos 2000 40`);
    expect((await listMonitors(sway.options)).find(({ name }) => name === 'HEADLESS-1')).toMatchObject({
      ...expected,
      x: 2000,
      y: 40,
    });
    const made = await window({ ...sway.options, monitor: 'HEADLESS-1' });
    const swapchain = (await (await device({ target: made })).createSwapchain(made)).on('fallback', () => {});
    const next = () =>
      show(swapchain).then(() => ({ width: swapchain.width, height: swapchain.height, scale: made.scale }));
    await expect.poll(next).toEqual(expected);
  },
);
