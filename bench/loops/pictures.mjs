// pictures.mjs FRAMES SWAPCHAIN LAYOUT...: milliseconds for each 1080p frame of those uploads. All but the first are JSON.
import { openDevice } from 'vkpresent';

const [frames, options, ...layouts] = process.argv.slice(2).map((each) => JSON.parse(each));
const target = { kind: 'headless', width: 1920, height: 1080 };
const device = await openDevice({ target });
const swapchain = await device.createSwapchain(target, options);

// Samples that vary, since a flat picture would read one entry of each table.
const data = Uint16Array.from({ length: 1920 * 1080 * 4 }, (_, at) => 64 * (256 + (at % 487) + (at % 13)));

async function run(length) {
  for await (const frame of swapchain.frames()) {
    for (const layout of layouts) frame.upload(data, layout);
    const presentation = frame.present();
    if (--length <= 0) return await presentation.presented();
  }
}

await run(10);
const start = performance.now();
await run(frames);
console.log((performance.now() - start) / frames);
await device.close();
