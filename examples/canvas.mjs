// A 2D canvas that charts the latency of its own frames.
import { createCanvas } from '@napi-rs/canvas';
import { openDevice, openWindow } from 'vkpresent';

const window = await openWindow({ title: 'Canvas', width: 640, height: 360 });
const device = await openDevice({ target: window });
const swapchain = await device.createSwapchain(window);
const context = createCanvas(640, 360).getContext('2d');
const latencies = [];

for await (const frame of swapchain.frames()) {
  const seconds = performance.now() / 1000;
  Object.assign(context, { fillStyle: '#101828' }).fillRect(0, 0, 640, 360);
  for (let dot = 0; dot < 48; dot++) {
    context.fillStyle = `hsl(${170 + dot * 3.5}, 85%, 62%)`;
    context.beginPath();
    context.arc(38 + dot * 12, 150 + 55 * Math.sin(seconds * 2 + dot / 5), 7, 0, 2 * Math.PI);
    context.fill();
  }
  const most = Math.max(...latencies);
  latencies.forEach((ms, index) => context.fillRect(32 + index * 6, 335, 4, (-80 * ms) / most));
  Object.assign(context, { fillStyle: '#fff', font: '20px DejaVu Sans, sans-serif' });
  context.fillText(
    `${latencies.at(-1)?.toFixed(1)} ms from present, by ${swapchain.mechanisms.wait}`,
    32,
    48,
  );

  frame.upload(context.getImageData(0, 0, 640, 360), { fit: 'contain' });
  const presentation = frame.present();
  const { timeNs } = await presentation.presented();
  if (timeNs !== null) latencies.push(Number(timeNs - presentation.times.presentNs) / 1e6);
  if (latencies.length > 96) latencies.shift();
}
await device.close();
