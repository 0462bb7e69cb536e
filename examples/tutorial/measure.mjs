import { writeFileSync } from 'node:fs';
import { openDevice, openWindow } from 'vkpresent';
import { createReport, Recorder, toJson, toText } from 'vkpresent/bench';
import { draw } from './scene.mjs';

const window = await openWindow({ title: 'Tutorial', width: 640, height: 360 });
const device = await openDevice({ target: window });
const swapchain = await device.createSwapchain(window, { pacing: 'latency' });
const recorder = new Recorder(swapchain, { label: 'tutorial' });

let count = 0;
for await (const frame of swapchain.frames()) {
  draw(frame, count / 60);
  const presentation = frame.present();
  if (++count > 100) recorder.track(presentation);
  if (count === 300) break;
}

const report = createReport(device.info, [await recorder.finish()]);
console.log(toText(report));
writeFileSync('now.json', toJson(report));
await device.close();
await window.close();
