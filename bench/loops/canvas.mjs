// canvas.mjs canvas|image|texture|soak FRAMES: the loops of bench/webgpu.mjs.
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { openCanvas } from 'vkpresent/webgpu';
import { median } from '../support.mjs';

const [loop, frames] = [process.argv[2], Number(process.argv[3])];
const [width, height] = loop === 'soak' ? [320, 180] : [1920, 1080];
const format = 'bgra8unorm';
const canvas = await openCanvas({ width, height });
const device = await (await canvas.gpu.requestAdapter()).requestDevice();
const context = canvas.getContext('webgpu');
context.configure({ device, format });

const module = device.createShaderModule({
  code: `
    @vertex fn corner(@builtin(vertex_index) index: u32) -> @builtin(position) vec4f {
      return vec4f(array(vec2f(-1, -1), vec2f(3, -1), vec2f(-1, 3))[index], 0, 1);
    }
    @fragment fn colour(@builtin(position) at: vec4f) -> @location(0) vec4f {
      return vec4f(0.5 + 0.5 * sin(at.xyx / 50), 1);
    }`,
});
const pipeline = device.createRenderPipeline({
  layout: 'auto',
  vertex: { module },
  fragment: { module, targets: [{ format }] },
});

function draw(texture) {
  const encoder = device.createCommandEncoder();
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: texture.createView(), loadOp: 'clear', storeOp: 'store' }],
  });
  pass.setPipeline(pipeline);
  pass.draw(3);
  pass.end();
  return encoder;
}

function animate() {
  canvas.requestAnimationFrame(animate);
  device.queue.submit([draw(context.getCurrentTexture()).finish()]);
}

/** What gives a 2048x2048 picture to a texture, in one of two ways, and waits for the device. */
function sending(send) {
  const [side, COPY_DST_AND_ATTACHMENT] = [2048, 0x12];
  const source = { width: side, height: side, data: new Uint8ClampedArray(4 * side * side).fill(200) };
  const texture = device.createTexture({
    size: [side, side],
    format: 'rgba8unorm',
    usage: COPY_DST_AND_ATTACHMENT,
  });
  return () => {
    send(source, { texture }, [side, side]);
    return device.queue.onSubmittedWorkDone();
  };
}

/** Each returns what waits for one frame. */
const LOOPS = {
  image: () =>
    sending((source, to, size) => device.queue.copyExternalImageToTexture({ source, flipY: true }, to, size)),
  texture: () =>
    sending(({ data, width }, to, size) =>
      device.queue.writeTexture(to, data, { bytesPerRow: 4 * width }, size),
    ),
  canvas() {
    canvas.requestAnimationFrame(animate);
    return () => once(canvas, 'present');
  },
};

async function time(next) {
  for (let count = 0; count < 10; count++) await next();
  const start = performance.now();
  for (let count = 0; count < frames; count++) await next();
  return (performance.now() - start) / frames;
}

/** The median of resident megabytes, and of descriptors, in each of two rounds of frames, with a resize every 50. */
async function soak(next) {
  canvas.addEventListener('resize', () =>
    Object.assign(canvas, { width: canvas.clientWidth, height: canvas.clientHeight }),
  );
  const rounds = [[], []];
  for (const sizes of rounds) {
    for (let count = 0; count < frames; count++) {
      await next();
      if (count % 50 !== 0) continue;
      globalThis.gc();
      sizes.push([process.memoryUsage.rss() / 2 ** 20, readdirSync('/proc/self/fd').length]);
      await canvas.window.setSize(width + ((count / 50) % 10) * 8, height);
    }
  }
  return [0, 1].map((figure) => rounds.map((sizes) => median(sizes.map((each) => each[figure]))));
}

console.log(JSON.stringify(await (loop === 'soak' ? soak(LOOPS.canvas()) : time(LOOPS[loop]()))));
await canvas.close();
