// Compares a presented frame with a stored picture, with no GPU and no screen. To run it:
//   npx vitest run --root examples/golden-image
// UPDATE_GOLDEN=1 stores the picture anew.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createCanvas, ImageData, loadImage } from '@napi-rs/canvas';
import { expect, onTestFinished, test } from 'vitest';
import { openDevice, openWindow } from 'vkpresent';
import { startDisplay } from 'vkpresent/testing';

const GOLDEN = join(import.meta.dirname, 'golden.png');

function drawScene(frame) {
  frame.clear([0.2, 0.2, 0.2, 1]);
  const tiles = Uint8Array.of(230, 60, 50, 255, 60, 170, 90, 255, 40, 110, 220, 255, 250, 200, 40, 255);
  frame.upload(tiles, { width: 2, height: 2, fit: 'contain', filter: 'nearest' });
}

test('the scene looks like golden.png', { timeout: 60_000 }, async () => {
  const closing = (resource) => onTestFinished(() => resource.close()) ?? resource;
  closing(await startDisplay());
  const window = closing(await openWindow({ width: 160, height: 90 }));
  const device = closing(await openDevice({ select: 'software' }));
  const frame = await (await device.createSwapchain(window)).acquire();
  drawScene(frame);
  const { width, height, data } = await frame.present({ capture: true }).pixels();

  const context = createCanvas(width, height).getContext('2d');
  if (process.env.UPDATE_GOLDEN) {
    context.putImageData(new ImageData(new Uint8ClampedArray(data), width, height), 0, 0);
    writeFileSync(GOLDEN, context.canvas.toBuffer('image/png'));
  }
  context.drawImage(await loadImage(GOLDEN), 0, 0);
  expect(data).toEqual(new Uint8Array(context.getImageData(0, 0, width, height).data));
});
