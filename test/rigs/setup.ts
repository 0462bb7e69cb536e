// After every test: no validation message, no warning, and no Vulkan object left.
import { afterAll, afterEach, beforeAll, beforeEach } from 'vitest';
import { startDisplay } from 'vkpresent/testing';
import { SERVERS } from './compositors.mjs';
import { layer } from './layer.mjs';
import { expectNothingAmiss, opened, row, warnings } from './rig';

let display;
let liveBefore;

process.on('warning', (warning) => warnings.push(warning.code ?? warning.message));

beforeAll(async () => {
  if (row.server) display = await SERVERS[row.server]();
  else if (row.surface === 'wayland' || row.surface === 'x11')
    display = await startDisplay({ platform: row.surface, width: 800, height: 600 });
});

afterAll(() => display?.close());

beforeEach(() => {
  // Closing what the last test left has made calls too.
  layer.reset();
  if (row.asGpu) layer.set('gpu');
  liveBefore = layer.live();
});

afterEach(async () => {
  layer.reset();
  for (const resource of opened.splice(0).reverse()) await resource.close();
  await expectNothingAmiss(liveBefore);
});
