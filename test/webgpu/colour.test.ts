import { expect, test } from 'vitest';
import { fixture, runNode } from '../rigs/processes';

test("the swapchain follows the context's colour space and tone mapping", async () => {
  const { code, stderr } = await runNode([fixture('webgpu.mjs'), 'deep colour on an HDR screen']);
  expect(code, stderr).toBe(0);
});
