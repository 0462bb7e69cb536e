// A trail that follows the pointer, and how long your input takes to reach the display. P switches the pacing.
import { createCanvas } from '@napi-rs/canvas';
import { openDevice, openWindow } from 'vkpresent';
import { Recorder } from 'vkpresent/bench';

const window = await openWindow({ title: 'Input', width: 640, height: 360 });
const device = await openDevice({ target: window });
const swapchain = await device.createSwapchain(window, { pacing: 'latency' });
await window.setCursor('crosshair');

const input = [];
const trail = [];
const ripples = [];
const latencies = [];
const recorder = new Recorder(swapchain, {
  keepFrames: 0,
  onFrame: ({ inputToDisplay }) =>
    inputToDisplay !== null && latencies.push(inputToDisplay) > 120 && latencies.shift(),
});

for (const name of ['pointermove', 'pointerdown', 'keydown']) window.on(name, (event) => input.push(event));
window.on('pointermove', (event) => trail.push(event));
window.on('pointerdown', (event) => ripples.push(event));
window.on('keydown', async ({ key, repeat }) => {
  if (key === 'Escape') await window.close();
  if (key.toLowerCase() !== 'p' || repeat) return;
  await swapchain.configure({ pacing: swapchain.pacing === 'latency' ? 'throughput' : 'latency' });
  latencies.length = 0;
});

const canvas = createCanvas(1, 1);
const context = canvas.getContext('2d');

/** Draws each event that is less than `seconds` old, given the share of that time that it has left. */
function fading(events, seconds, nowNs, draw) {
  const left = ({ timeNs }) => Math.min(1, 1 - Number(nowNs - timeNs) / 1e9 / seconds);
  while (events.length > 0 && left(events[0]) <= 0) events.shift();
  events.forEach((event, index) => {
    context.globalAlpha = Math.max(0, left(event));
    context.beginPath();
    draw(event, context.globalAlpha, events[index - 1] ?? event);
    context.stroke();
  });
  context.globalAlpha = 1;
}

function write(text, y, size, colour) {
  context.font = `${size * window.scale}px "DejaVu Sans", sans-serif`;
  context.fillStyle = colour;
  context.fillText(text, 24 * window.scale, y * window.scale);
}

function paint(nowNs) {
  const { scale } = window;
  const accent = swapchain.pacing === 'latency' ? '#4fe3b0' : '#ffb454';
  context.reset();
  context.fillStyle = '#10151f';
  context.fillRect(0, 0, canvas.width, canvas.height);
  context.fillStyle = '#26324a';
  latencies.forEach((ms, index) =>
    context.fillRect((index * canvas.width) / 120, canvas.height, canvas.width / 160, -ms * 3 * scale),
  );

  Object.assign(context, { strokeStyle: accent, lineCap: 'round' });
  fading(trail, 0.8, nowNs, ({ x, y }, left, before) => {
    context.lineWidth = 10 * left * scale;
    context.moveTo(before.x, before.y);
    context.lineTo(x, y);
  });
  context.lineWidth = 3 * scale;
  fading(ripples, 0.6, nowNs, ({ x, y }, left) => context.arc(x, y, (1 - left) * 90 * scale, 0, 2 * Math.PI));

  const median = latencies.toSorted((a, b) => a - b)[latencies.length >> 1];
  const why = swapchain.refreshNs === null ? 'no display time here' : 'move the pointer';
  write(median === undefined ? why : `${median.toFixed(1)} ms`, 62, 40, accent);
  write(`input to display, with pacing: '${swapchain.pacing}'`, 90, 15, '#c5cede');
  write('P switches the pacing, and Esc quits', 112, 13, '#76829a');
}

for await (const frame of swapchain.frames()) {
  if (canvas.width !== frame.width || canvas.height !== frame.height)
    Object.assign(canvas, { width: frame.width, height: frame.height });
  paint(frame.expectedNs ?? process.hrtime.bigint());
  frame.upload(canvas.data());
  recorder.track(frame.present(), { input: input.splice(0) });
}
await device.close();
