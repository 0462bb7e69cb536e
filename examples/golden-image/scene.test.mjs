// Steps a three.js scene on fake time, clicks it, and compares it with stored pictures. It needs no GPU and no display:
//   npx vitest run --root examples/golden-image
// UPDATE_GOLDEN=1 stores the pictures anew.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import sharp from 'sharp';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openCanvas } from 'vkpresent/webgpu';
import { startScene } from './scene.mjs';

async function expectGolden(canvas, name) {
  const file = join(import.meta.dirname, name);
  const blob = await new Promise((resolve) => canvas.toBlob(resolve));
  const png = Buffer.from(await blob.arrayBuffer());
  if (process.env.UPDATE_GOLDEN) writeFileSync(file, png);
  const [actual, golden] = await Promise.all([png, file].map((each) => sharp(each).raw().toBuffer()));
  expect(actual.equals(golden), `the canvas looks like ${name}`).toBe(true);
}

function step(frames) {
  for (let frame = 0; frame < frames; frame++) vi.advanceTimersToNextFrame();
}

test('the cube turns, and goes orange when it is clicked', { timeout: 120_000 }, async () => {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const canvas = await openCanvas({ target: { kind: 'headless', width: 160, height: 90 }, globals: true });
  onTestFinished(() => canvas.close());
  const renderer = await startScene(canvas);
  onTestFinished(() => renderer.dispose());
  const click = (clientX, clientY) =>
    canvas.dispatchEvent(new PointerEvent('pointerdown', { clientX, clientY }));

  click(20, 45);
  step(30);
  await expectGolden(canvas, 'turned.png');
  click(110, 45);
  step(30);
  await expectGolden(canvas, 'clicked.png');
});
