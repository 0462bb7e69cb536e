import type { Device } from '../../device/device-and-swapchain';
import { PLASMA_FRAG } from '../../shaders.generated';
import type { Frame } from '../../drawing/frame';

export const CONTENTS = ['clear', 'upload', 'shader'] as const;
export type Content = (typeof CONTENTS)[number];

export type Painter = (frame: Frame, index: number) => void;

/** What the benchmark draws into each frame. */
export async function makePainter(device: Device, content: Content): Promise<Painter> {
  if (content === 'shader') {
    const shader = await device.createShader(PLASMA_FRAG);
    return (frame, index) => {
      frame.draw(shader, Float32Array.of(index / 60));
    };
  }
  if (content === 'upload') {
    let pixels = new Uint8Array();
    return (frame, index) => {
      const row = frame.width * 4;
      if (pixels.length !== row * frame.height) pixels = new Uint8Array(row * frame.height).fill(64);
      const start = (index % frame.height) * row;
      frame.upload(pixels.fill(128 + (index % 128), start, start + row));
    };
  }
  return (frame, index) => {
    frame.clear([0, 0.4, 0.6 + 0.3 * Math.sin(index / 30), 1]);
  };
}
