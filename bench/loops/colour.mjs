// colour.mjs FRAMES FORMAT SPACE: milliseconds for each upload of bench/colour.mjs. P010 is HDR10.
import { openDevice } from 'vkpresent';

const [frames, format, colorSpace] = process.argv.slice(2);
const target = { kind: 'headless', width: 1920, height: 1080 };
const device = await openDevice({ target });
const bitDepth = { rgb10a2: 10, rgba16float: 16 }[format];
const swapchain = await device.createSwapchain(target, { colorSpace, bitDepth });

// Samples that vary, since a flat picture would read one entry of each table.
const data = Uint16Array.from({ length: 1920 * 1080 * 4 }, (_, at) => 64 * (256 + (at % 487) + (at % 13)));
const layout = { format, colorSpace: format === 'p010' ? 'rec2100-pq' : colorSpace };

async function run(length) {
  for await (const frame of swapchain.frames()) {
    frame.upload(data, layout);
    const presentation = frame.present();
    if (--length <= 0) return await presentation.presented();
  }
}

await run(10);
const start = performance.now();
await run(Number(frames));
console.log((performance.now() - start) / Number(frames));
await device.close();
