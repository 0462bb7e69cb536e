// Trials that compare pixels, by captures.
import type { Swapchain } from '../device/device-and-swapchain';
import { openDevice } from '../device/open';
import type { Frame } from '../drawing/frame';
import { produceInto } from '../drawing/images';
import type { Placement } from '../drawing/placement';
import { hasCode } from '../errors';
import { NotOffered, type Stage } from './stage';

// Larger than a GPU's tiles, so that a wrong layout shows.
const [WIDTH, HEIGHT] = [150, 70];
const NOISE = Uint8Array.from(
  { length: 4 * WIDTH * HEIGHT },
  (_, at) => Math.imul(at + 1, 0x9e3779b1) >>> 24,
);
const AS_IT_IS: Placement = { into: { x: 0, y: 0, width: WIDTH, height: HEIGHT } };
// On a GPU this takes the shader.
const UPSIDE_DOWN: Placement = { ...AS_IT_IS, rotation: 180 };

function assertDraws(): void {
  const { sharedObjects = [] } = process.report.getReport() as { sharedObjects?: string[] };
  if (sharedObjects.some((path) => path.includes('_noop_drm_shim')))
    throw new NotOffered("Mesa's no-op shim draws nothing");
}

/** Throws unless the frame's corner has the bytes that `expected` gives for each place in the picture. */
async function compare(
  stage: Stage,
  swapchain: Swapchain,
  what: string,
  draw: (frame: Frame) => void,
  expected: (pixel: number, part: number) => number,
): Promise<void> {
  stage.step(`drawing ${what}`);
  const frame = await swapchain.acquire();
  draw(frame);
  const { width, height, data } = await frame.present({ capture: true }).pixels();
  let wrong = 0;
  for (let y = 0; y < Math.min(height, HEIGHT); y++)
    for (let x = 0; x < Math.min(width, WIDTH); x++)
      wrong += Number(
        [0, 1, 2].some((part) => data[4 * (y * width + x) + part] !== expected(y * WIDTH + x, part)),
      );
  if (wrong > 0) throw new Error(`${wrong} pixels of ${what} are wrong`);
}

async function compareNoise(
  stage: Stage,
  swapchain: Swapchain,
  what: string,
  draw: (frame: Frame, placement: Placement) => void,
): Promise<void> {
  for (const placement of [AS_IT_IS, UPSIDE_DOWN]) {
    const from = (pixel: number): number => (placement.rotation ? WIDTH * HEIGHT - 1 - pixel : pixel);
    const drawThere = (frame: Frame): void => {
      draw(frame, placement);
    };
    await compare(stage, swapchain, what, drawThere, (pixel, part) => NOISE[4 * from(pixel) + part]!);
  }
}

export async function uploads(stage: Stage): Promise<string> {
  assertDraws();
  const swapchain = await stage.swapchain();
  await compareNoise(stage, swapchain, 'an upload', (frame, placement) => {
    frame.upload({ data: NOISE, width: WIDTH, height: HEIGHT }, placement);
  });
  const drawVideo = (frame: Frame): void => {
    frame.upload(Uint8Array.of(120, 120, 120, 120, 100, 170), { width: 2, height: 2, format: 'nv12' });
  };
  await compare(stage, swapchain, 'a video frame', drawVideo, (_, part) => [196, 105, 62][part]!);
  return 'copied, turned and converted exactly';
}

export async function sharedImages(stage: Stage): Promise<string> {
  assertDraws();
  const image = await stage.device
    .createSharedImage({ width: WIDTH, height: HEIGHT, format: 'rgba8' })
    .catch((error: unknown) => {
      throw hasCode(error, 'ERR_VK_UNSUPPORTED') ? new NotOffered('this device shares no images') : error;
    });
  stage.step('opening a second device');
  const producer = await openDevice({ select: stage.device.info.index });
  await produceInto(image, producer.context, NOISE);
  await compareNoise(stage, await stage.swapchain(), 'a shared image', (frame, placement) => {
    frame.drawImage(image, placement);
  });
  await producer.close();
  return "another device's pixels arrive exactly";
}
