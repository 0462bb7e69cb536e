// video.mjs i420|rgba8 FRAMES: the time per 1080p frame that is read from a pipe, uploaded and presented.
import { spawn } from 'node:child_process';
import { readSync } from 'node:fs';
import { openDevice } from 'vkpresent';

const [format, count, piped] = process.argv.slice(2);
const [width, height, frames] = [1920, 1080, Number(count)];
const picture = Buffer.alloc(width * height * (format === 'i420' ? 1.5 : 4));

if (piped) {
  const swapchain = await (await openDevice()).createSwapchain({ kind: 'headless', width, height });
  let start;
  for (let index = -10; index < frames; index++) {
    if (index === 0) start = performance.now();
    const frame = await swapchain.acquire();
    for (let filled = 0; filled < picture.length;) filled += readSync(0, picture, { offset: filled });
    frame.upload(picture, { format });
    frame.present();
  }
  console.log(JSON.stringify((performance.now() - start) / frames));
} else {
  const pipeline = ['-c', 'cat /dev/zero | "$@" piped', 'sh', process.execPath, ...process.argv.slice(1)];
  spawn('sh', pipeline, { stdio: 'inherit' }).on('exit', (code) => (process.exitCode = code));
}
