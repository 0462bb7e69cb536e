// Every connected display as one wall, with no desktop. Run it from a text console; Ctrl-C ends it.
import { listDirectDisplays, openDevice } from 'vkpresent';

const device = await openDevice({ target: { kind: 'display' } });
const displays = (await listDirectDisplays()).filter((each) => each.device === device.info.name);
// timeoutMs needs the software barrier. With a sync board, write mechanism: 'auto' in its place.
const barrier = { group: 'display-wall', members: displays.length, timeoutMs: 2000 };
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => device.close());

const tiles = [];
for (const { index, name } of displays) {
  const swapchain = await device.createSwapchain({ kind: 'display', display: index }, { barrier });
  console.log(
    `${name}: ${swapchain.width}x${swapchain.height}, in the ${swapchain.mechanisms.barrier} barrier`,
  );
  tiles.push(swapchain);
}

async function play(swapchain, place) {
  for await (const frame of swapchain.frames()) {
    const wave = 0.5 + 0.5 * Math.sin(Number(frame.setTimeNs) / 5e8 - place);
    frame.clear([wave, 0.2, 1 - wave, 1]);
    frame.present();
  }
}
await Promise.all(tiles.map(play));
await device.close();
