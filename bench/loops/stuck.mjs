// stuck.mjs close|exit: leaves a present stuck in the test layer, and ends. Prints how long closing took.
import { openDevice, openWindow } from 'vkpresent';
import { busyUntil } from '../../test/rigs/busy.mjs';
import { layer } from '../../test/rigs/layer.mjs';

const window = await openWindow({ width: 64, height: 64 });
const device = await openDevice({ target: window });
const frame = await (await device.createSwapchain(window)).acquire();
layer.hang('vkQueuePresentKHR');
frame.present();
busyUntil(() => layer.calls().faults);

const closeMs = {};
for (const [name, resource] of Object.entries(process.argv[2] === 'close' ? { device, window } : {})) {
  const start = performance.now();
  await resource.close();
  closeMs[name] = performance.now() - start;
}
process.stdout.write(`${JSON.stringify({ closeMs, exitNs: String(process.hrtime.bigint()) })}\n`, () =>
  process.exit(),
);
