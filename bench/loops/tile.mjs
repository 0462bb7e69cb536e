// tile.mjs URL WORK_MS: one player of bench/wall.mjs, on a direct display. It tells its parent of each frame that is shown.
import { openDevice } from 'vkpresent';

const [url, workMs] = process.argv.slice(2);
process.on('disconnect', () => process.exit());
const target = { kind: 'display' };
const barrier = { group: 'wall', members: 4, timeoutMs: 500, url };
const swapchain = await (await openDevice({ target })).createSwapchain(target, { barrier });
swapchain.on('barrier', () => {});
const cell = new Int32Array(new SharedArrayBuffer(4));
for await (const frame of swapchain.frames()) {
  const [index, timeUs] = [frame.setIndex, Number(frame.setTimeNs / 1000n)];
  Atomics.wait(cell, 0, 0, Number(workMs));
  frame
    .present()
    .presented()
    .then(
      ({ status, timeNs }) =>
        status === 'presented' && process.send({ index, timeUs, at: Number(timeNs) / 1e6 }),
    );
}
