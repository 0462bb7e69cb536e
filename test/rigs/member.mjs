// A barrier member for tests. Run as a program, it takes the same calls from its parent.
import { setTimeout as sleep } from 'node:timers/promises';
import { openDevice, openWindow } from 'vkpresent';
import { busyUntil } from './busy.mjs';
import { underWine } from './host.mjs';
import { layer } from './layer.mjs';

export class TestMember {
  #parts;
  #handles;
  #presentations = [];
  #events = [];

  /** Members of one process must be opened one at a time, so that each finds its handle in the log. */
  async open(barrier, device) {
    layer.set('log');
    const window = await openWindow({
      width: 16,
      height: 16,
      fullscreen: JSON.parse(process.env.VKPRESENT_TEST_ROW).fullscreen,
    });
    this.#parts = { window };
    device ??= this.#parts.device = await openDevice({ validation: !underWine });
    const swapchain = await device.createSwapchain(window, { barrier });
    this.#parts.swapchain = swapchain.on('barrier', ({ error, ...event }) =>
      this.#events.push({ ...event, code: error?.code, message: error?.message }),
    );
    this.#handles = new Set([layer.log('vkCreateSwapchainKHR').at(-1).swapchain]);
    return { name: swapchain.barrierMember, mechanism: swapchain.mechanisms.barrier };
  }

  /** Resolves once the frame has been rendered. With `busy`, JavaScript does not rest until a frame has flipped. */
  async present(busy = false) {
    const presentation = (await this.#parts.swapchain.acquire()).present({ capture: true });
    this.#presentations.push(presentation);
    if (busy) busyUntil(() => this.flips().length > 0);
    await presentation.pixels();
  }

  /** Presents frames by their sets, and returns those once they have gone through the barrier. */
  async drawSets(count) {
    const sets = [];
    while (sets.length < count) {
      const frame = await this.#parts.swapchain.acquire();
      const set = { index: frame.setIndex, timeNs: frame.setTimeNs };
      sets.push(
        frame
          .present()
          .presented()
          .then(({ status }) => ({ ...set, status })),
      );
    }
    return await Promise.all(sets);
  }

  /** When each of this member's presents reached the real driver. */
  flips() {
    const times = [];
    const members = new Set();
    for (const entry of layer.log('vkCreateSwapchainKHR', 'vkQueuePresentKHR', 'flip')) {
      if (entry.call === 'vkCreateSwapchainKHR') {
        if (this.#handles.has(entry.old)) this.#handles.add(entry.swapchain);
        members[entry.barrier ? 'add' : 'delete'](entry.swapchain);
      } else if (
        this.#handles.has(entry.swapchain) &&
        (entry.call === 'flip') === members.has(entry.swapchain)
      ) {
        times.push(entry.time);
      }
    }
    return times;
  }

  events() {
    // Whether a set is held for 2 s depends on the machine's speed.
    return this.#events.filter(({ type }) => type !== 'waiting');
  }

  async lastResult() {
    return (await this.#presentations.at(-1).presented()).status;
  }

  async configure(changes) {
    await this.#parts.swapchain.configure(changes);
    return this.#parts.swapchain.mechanisms.barrier;
  }

  /** Presents with random pauses, and returns when it called present() for each frame. */
  async run(frames, seed, dieAt = -1) {
    const presentations = [];
    for (let state = seed; presentations.length < frames;) {
      const frame = await this.#parts.swapchain.acquire();
      state = (state * 48271) % 2147483647;
      if (state % 3 > 0) await sleep(state % 4);
      if (presentations.length === dieAt) process.kill(process.pid, 'SIGKILL');
      presentations.push(frame.present());
    }
    await presentations.at(-1).queued();
    return presentations.map(({ times }) => times.presentNs);
  }

  async close() {
    for (const part of Object.values(this.#parts ?? {})) await part.close();
  }
}

if (process.argv[1] === import.meta.filename) {
  let member = new TestMember();
  const startOver = async () => {
    await member.close();
    layer.reset();
    member = new TestMember();
  };
  process.on('disconnect', () => process.exit());
  process.on('message', async ({ id, method, args }) => {
    try {
      process.send({ id, value: await (method === 'startOver' ? startOver() : member[method](...args)) });
    } catch ({ code, message }) {
      process.send({ id, error: { name: 'VulkanError', code, message } });
    }
  });
}
