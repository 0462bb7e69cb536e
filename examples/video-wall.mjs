// One animation across several processes, a window each. The barrier gives them one clock.
//   node examples/video-wall.mjs [tiles] [redis://host]
import { fork } from 'node:child_process';
import { openDevice, openWindow } from 'vkpresent';

const [tiles = '3', url] = process.argv.slice(2);
const { TILE, WALL } = process.env;

if (TILE === undefined) {
  const start = (_, tile) =>
    fork(import.meta.filename, process.argv.slice(2), {
      env: { ...process.env, TILE: tile, WALL: process.pid },
    });
  Array.from({ length: Number(tiles) }, start);
} else {
  const [width, height] = [240, 270];
  const window = await openWindow({ title: `Tile ${TILE}`, width, height });
  const device = await openDevice({ target: window });
  const barrier = { group: `wall-${WALL}`, members: Number(tiles), timeoutMs: 2000, url };
  const swapchain = await device.createSwapchain(window, { barrier });
  swapchain.on('barrier', (event) => console.log(`tile ${TILE}:`, event.type, event.member ?? ''));
  process.channel.unref();
  process.on('disconnect', () => window.close());

  const pixels = new Uint8Array(width * height * 4).fill(255);
  for await (const frame of swapchain.frames()) {
    const shift = 240 * (Number(frame.setTimeNs) / 1e9);
    for (let at = 0; at < width * height; at++) {
      const [x, y] = [TILE * width + (at % width), Math.floor(at / width)];
      const glow = 255 / (1 + ((y - 135 - 90 * Math.sin((x + shift) / 90)) / 14) ** 2);
      pixels[at * 4] = (glow * x) / (tiles * width);
      pixels[at * 4 + 1] = glow * 0.8;
      pixels[at * 4 + 2] = 60 + glow * 0.7;
    }
    frame.upload(pixels, { width, height });
    frame.present();
  }
  await device.close();
}
