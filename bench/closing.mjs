// How long closing and exiting take while a present never returns from the driver. Each should be under 2 seconds.
//   npm run bench:closing
import { join } from 'node:path';
import { startDisplay } from 'vkpresent/testing';
import { onDriver, printTable, root } from './support.mjs';

const layers = join(root, 'build/layer');
Object.assign(process.env, { VK_LAYER_PATH: layers, VKPRESENT_TEST_LAYER: join(layers, 'libtest_layer.so') });
const display = await startDisplay({ platform: 'wayland' });
const rows = [];
for (const ending of ['close', 'exit']) {
  const { closeMs, exitNs } = await onDriver(
    'lavapipe',
    process.execPath,
    join(root, 'bench/loops/stuck.mjs'),
    ending,
  );
  const exitMs = Number(process.hrtime.bigint() - BigInt(exitNs)) / 1e6;
  rows.push([
    ending,
    ...[closeMs.device, closeMs.window, exitMs].map((ms) => (ms === undefined ? '' : `${ms.toFixed(0)} ms`)),
  ]);
}
await display.close();
printTable(['A program that ends with', '`device.close()`', '`window.close()`', 'Exit'], rows);
