// Shows raw RGBA frames from standard input:
//   ffmpeg -re -i movie.mp4 -vf scale=640:360 -f rawvideo -pix_fmt rgba - | node examples/video.mjs 640 360
import { openDevice, openWindow } from 'vkpresent';

const [width = 640, height = 360] = process.argv.slice(2).map(Number);
const window = await openWindow({ title: 'Video', width, height });
const device = await openDevice({ target: window });
const swapchain = await device.createSwapchain(window);

async function* pictures(size) {
  const picture = Buffer.alloc(size);
  let filled = 0;
  for await (const chunk of process.stdin) {
    for (let used = 0; used < chunk.length;) {
      const copied = chunk.copy(picture, filled, used);
      used += copied;
      filled = (filled + copied) % size;
      if (filled === 0) yield picture;
    }
  }
}

const input = pictures(width * height * 4);
for await (const frame of swapchain.frames()) {
  const { value, done } = await input.next();
  if (done || window.closed) break;
  frame.upload(value, { width, height, fit: 'contain' });
  frame.present();
}
process.stdin.destroy();
await device.close();
await window.close();
