// After every test: no validation message, no warning, and no Vulkan object or open card left.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect } from 'vitest';
import { startDisplay } from 'vkpresent/testing';
import { SERVERS } from './compositors.mjs';
import { cardIn } from './kms.mjs';
import { layer } from './layer.mjs';
import { expectNothingAmiss, opened, row, shared, warnings } from './rig';

let liveBefore;

// Whether a set is held for 2 s depends on the machine's speed.
const noteWarning = (warning) =>
  /^A frame has been held/.test(warning.message) || warnings.push(warning.code ?? warning.message);

afterAll(() => void process.off('warning', noteWarning));
beforeAll(async () => {
  process.on('warning', noteWarning);
  if (row.surface === 'display')
    shared.card = cardIn((process.env.KMS_DIR = mkdtempSync(join(tmpdir(), 'vkpresent-test-'))));
  else if (row.server) shared.display = await SERVERS[row.server]();
  else if (row.surface === 'wayland' || row.surface === 'x11')
    shared.display = await startDisplay({ platform: row.surface, width: 800, height: 600 });
});

afterAll(() => (shared.card ? rmSync(process.env.KMS_DIR, { recursive: true }) : shared.display?.close()));

beforeEach(() => {
  // Closing what the last test left has made calls too.
  layer.reset();
  shared.card?.reset();
  if (row.asGpu) layer.set('gpu');
  liveBefore = layer.live();
});

afterEach(async () => {
  layer.reset();
  shared.card?.heal();
  for (const resource of opened.splice(0).reverse()) await resource.close();
  await expectNothingAmiss(liveBefore);
  if (shared.card) await expect.poll(shared.card.isOpen).toBe(false);
});
