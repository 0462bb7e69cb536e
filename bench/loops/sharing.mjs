// sharing.mjs canvas|image|upload FRAMES: the processor time of a 4K frame, in milliseconds, for bench/webgpu.mjs.
import { once } from 'node:events';
import { ftruncateSync, readFileSync, writeSync } from 'node:fs';
import koffi from 'koffi';
import { openDevice, openWindow } from 'vkpresent';
import { openCanvas } from 'vkpresent/webgpu';

const [loop, frames] = [process.argv[2], Number(process.argv[3])];
const [width, height] = [3840, 2160];
const target = process.env.BENCH_IN_WINDOW
  ? await openWindow({ width, height })
  : { kind: 'headless', width, height };

/** It is only cleared, so that the drawing hides none of the transport's cost. */
async function animate() {
  const canvas = await openCanvas({ target });
  const device = await (await canvas.gpu.requestAdapter()).requestDevice();
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: 'bgra8unorm' });
  canvas.requestAnimationFrame(function draw() {
    canvas.requestAnimationFrame(draw);
    const encoder = device.createCommandEncoder();
    const view = context.getCurrentTexture().createView();
    encoder
      .beginRenderPass({
        colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store', clearValue: [0, 0, 1, 1] }],
      })
      .end();
    device.queue.submit([encoder.finish()]);
  });
  return { next: () => once(canvas, 'present'), route: () => canvas.transport };
}

async function drawing(prepare) {
  const device = await openDevice({ target });
  const swapchain = await device.createSwapchain(target);
  const draw = await prepare(device, swapchain.format, new Uint8Array(4 * width * height).fill(64));
  const next = async () => {
    const frame = await swapchain.acquire();
    draw(frame);
    frame.present();
  };
  return { next, route: () => loop };
}

const { next, route } = await {
  canvas: animate,
  upload: () => drawing((_, format, pixels) => (frame) => frame.upload(pixels, { format })),
  image: () =>
    drawing(async (device, format, pixels) => {
      const fd = koffi.load(null).func('int memfd_create(str, int)')('picture', 2);
      ftruncateSync(fd, pixels.length);
      writeSync(fd, pixels);
      const image = await device.importImage({
        width,
        height,
        format,
        modifier: 0n,
        planes: [{ fd, offset: 0, stride: 4 * width }],
      });
      return (frame) => frame.drawImage(image);
    }),
}[loop]();

function reading() {
  const { user, system } = process.cpuUsage();
  const thread = readFileSync(`/proc/self/task/${process.pid}/schedstat`, 'utf8').split(' ')[0] / 1e6;
  return { thread, process: (user + system) / 1e3, frame: performance.now() };
}

for (let count = 0; count < 10; count++) await next();
const start = reading();
for (let count = 0; count < frames; count++) await next();
const perFrame = Object.entries(reading()).map(([name, value]) => [name, (value - start[name]) / frames]);
console.log(JSON.stringify({ ...Object.fromEntries(perFrame), route: route() }));
process.exit();
