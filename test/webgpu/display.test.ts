import { expect, test } from 'vitest';
import { runNode } from '../rigs/processes';

test('a canvas on a direct display has its size, and presents there', async () => {
  const script = `import { once } from 'node:events';
    import { openCanvas } from 'vkpresent/webgpu';
    const canvas = await openCanvas({ target: { kind: 'display' } });
    const device = await (await canvas.gpu.requestAdapter()).requestDevice();
    const context = canvas.getContext('webgpu');
    context.configure({ device, format: 'bgra8unorm' });
    context.getCurrentTexture();
    const [{ presentation }] = await once(canvas, 'present');
    console.log(canvas.swapchain.surface, canvas.width === canvas.swapchain.width, (await presentation.presented()).status);
    await canvas.close();`;
  expect(await runNode(['--input-type=module', '-e', script])).toMatchObject({
    code: 0,
    stdout: 'display true presented\n',
  });
});
