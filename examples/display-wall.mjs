// Every display as one wall, with no desktop, also those that are switched on later. Run it from a text console; Ctrl-C ends it.
import { listDirectDisplays, openDevice } from 'vkpresent';

// The connectors from left to right, such as DP-1 DP-2. By default it is the order in which they are found.
const places = process.argv.slice(2);
const playing = new Set();
const device = await openDevice({ target: { kind: 'display' } });
// timeoutMs needs the software barrier. With a sync board, write mechanism: 'auto' in its place.
const barrier = { group: 'display-wall', timeoutMs: 2000 };
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => device.close());

async function play(display) {
  if (!places.includes(display)) places.push(display);
  const swapchain = await device.createSwapchain({ kind: 'display', display }, { barrier });
  console.log(
    `${display}: ${swapchain.width}x${swapchain.height}, in the ${swapchain.mechanisms.barrier} barrier`,
  );
  try {
    for await (const frame of swapchain.frames()) {
      const wave = 0.5 + 0.5 * Math.sin(Number(frame.setTimeNs) / 5e8 - places.indexOf(display));
      frame.clear([wave, 0.2, 1 - wave, 1]);
      frame.present();
    }
  } finally {
    await swapchain.close();
  }
}

// A display that is unplugged keeps its swapchain, which goes on when it is back.
function takeNew(displays) {
  for (const { connector, name, device: gpu } of displays) {
    const display = connector ?? name;
    if (gpu !== device.info.name || playing.has(display)) continue;
    playing.add(display);
    play(display)
      .catch((error) => device.closed || console.error(`${display}: ${error.message}`))
      .finally(() => playing.delete(display));
  }
}
device.on('displays', takeNew);
takeNew(await listDirectDisplays());
