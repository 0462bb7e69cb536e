// X servers with ten bits for each colour, and with as few as VNC gives.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { listDevices } from 'vkpresent';
import { startXvfb } from '../rigs/compositors.mjs';
import { closeLater, code, device, window } from '../rigs/rig';
import { foreignWindow } from '../rigs/x11';

/** One pixel of a window, from 0 to 255 whatever its depth. */
function colourOf(id) {
  const dump = execFileSync('xwd', ['-silent', '-nobdrs', '-id', String(id)]);
  const word = (index) => dump.readUInt32BE(index * 4);
  const [headerBytes, pixelBytes, stride, colours] = [word(0), word(11) / 8, word(12), word(19)];
  const pixel = dump.readUIntLE(headerBytes + colours * 12 + 8 * stride + 8 * pixelBytes, pixelBytes);
  return [14, 15, 16].map(word).map((mask) => ((pixel & mask) / mask) * 255);
}

test.each([
  [30, 'our'],
  [30, "another program's"],
  [16, 'our'],
])(
  'at depth %i, an orange frame in %s window is orange, or else the driver is refused',
  async (depth, whose) => {
    closeLater(await startXvfb(depth));
    const target =
      whose === 'our' ? await window() : { kind: 'x11', window: (await foreignWindow(64, 48)).id };
    if (/Mesa 22/.test((await listDevices())[0].driver)) {
      await expect(device({ target })).rejects.toMatchObject({
        ...code('NO_DEVICE'),
        message: expect.stringContaining('depth 24'),
      });
      return;
    }
    const swapchain = await (await device({ target })).createSwapchain(target);
    const frame = await swapchain.acquire();
    frame.clear([1, 0.5, 0, 1]);
    await frame.present().presented();
    await expect
      .poll(() => colourOf(target.x11Id ?? target.window))
      .toEqual([255, 128, 0].map((part) => expect.closeTo(part, -1)));
  },
);
