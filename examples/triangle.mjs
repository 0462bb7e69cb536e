// Plain WebGPU, with no globals. It draws once, and the canvas shows that again whenever it must.
import { openCanvas } from 'vkpresent/webgpu';

const canvas = await openCanvas({ title: 'Triangle', width: 256, height: 256 });
const device = await (await canvas.gpu.requestAdapter()).requestDevice();
const format = canvas.gpu.getPreferredCanvasFormat();
const context = canvas.getContext('webgpu');
context.configure({ device, format });

const module = device.createShaderModule({
  code: `
    @vertex fn corner(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
      return vec4f(array(vec2f(0, 0.75), vec2f(-0.75, -0.75), vec2f(0.75, -0.75))[index], 0, 1);
    }
    @fragment fn colour(@builtin(position) at: vec4f) -> @location(0) vec4f {
      return vec4f(floor(at.xy) / 255, 0.8, 1);
    }`,
});
const pipeline = device.createRenderPipeline({
  layout: 'auto',
  vertex: { module },
  fragment: { module, targets: [{ format }] },
});

canvas.requestAnimationFrame(() => {
  const encoder = device.createCommandEncoder();
  const view = context.getCurrentTexture().createView();
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view, clearValue: [0, 0, 0.2, 1], loadOp: 'clear', storeOp: 'store' }],
  });
  pass.setPipeline(pipeline);
  pass.draw(3);
  pass.end();
  device.queue.submit([encoder.finish()]);
});
