// A portrait touch kiosk with no desktop: paint with a finger, and press C to clear. The screen sleeps after a minute
// without input. Run it from a text console; Ctrl-C or Ctrl-Alt-Q ends it.
import { openDevice, openInput } from 'vkpresent';

const target = { kind: 'display', display: process.argv[2], rotation: 90 };
const device = await openDevice({ target });
const screen = await device.createSwapchain(target);
const input = await openInput(screen);
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => device.close());

const { width, height } = screen;
const page = new Uint32Array(width * height);
const clear = () => page.fill(0xff402010).fill(0xff2060ff, 0, width * 40);
const sleep = setTimeout(() => screen.setDisplayPower(false).catch(console.error), 60_000).unref();

/** Shows the page once, however many changes come before the next frame. */
let isDue = false;
async function redraw() {
  sleep.refresh();
  if (isDue) return;
  isDue = true;
  await screen.setDisplayPower(true).catch((error) => screen.closed || Promise.reject(error));
  if (screen.closed) return;
  for await (const frame of screen.frames()) {
    isDue = false;
    frame.upload(page);
    frame.present();
    break;
  }
}

function paint({ x, y, buttons }) {
  if (buttons === 0) return;
  const [left, right] = [Math.max(x - 10, 0) | 0, Math.min(x + 10, width) | 0];
  for (let row = Math.max(y - 10, 0) | 0; row < y + 10; row++)
    page.fill(0xffffffff, row * width + left, row * width + right);
  return redraw();
}
input.on('pointerdown', paint).on('pointermove', paint);
input.on('keydown', async ({ code, ctrlKey, altKey }) => {
  if (code === 'KeyQ' && ctrlKey && altKey) return await device.close();
  if (code === 'KeyC') clear();
  await redraw();
});

clear();
await redraw();
