import type { Swapchain } from '../device/device-and-swapchain';
import type { Frame } from '../drawing/frame';
import { hasCode } from '../errors';
import type { Presentation } from '../presents/presentation';
import * as check from '../support/checks';
import { performance, setImmediate, sleep } from '../support/timers';
import type { CanvasContext } from './context';
import { Readback, type Picture } from './readback';

const USUAL_REFRESH_NS = 16_666_667n;

export interface AnimationOwner {
  presented(presentation: Presentation): void;
  /** With `byCaller`, a callback threw. */
  failed(error: unknown, byCaller: boolean): void;
}

/** Runs animation callbacks as the swapchain gives frames, and shows what they drew. With nothing to do, it sleeps. */
export class Animation {
  readonly #callbacks = new Map<number, (time: number) => unknown>();
  readonly #readback = new Readback();
  #lastHandle = 0;
  #lastTime = 0;
  #running = false;
  #wanted = false;
  #redrawDue = false;
  #stopped = false;
  #shown: Picture | undefined;
  /** Settles when the newest frame has been presented or discarded. */
  #lastFrame: Promise<void> = Promise.resolve();

  constructor(
    private readonly swapchain: Swapchain,
    private readonly context: CanvasContext,
    private readonly owner: AnimationOwner,
  ) {}

  request(callback: (time: number) => unknown): number {
    if (typeof callback !== 'function') throw check.typeError('a function', 'callback', callback);
    this.#callbacks.set(++this.#lastHandle, callback);
    this.wake();
    return this.#lastHandle;
  }

  cancel(handle: number): void {
    this.#callbacks.delete(handle);
  }

  /** Shows the last picture again, unless there is a newer one by then. */
  redraw(): void {
    this.#redrawDue = true;
    this.wake();
  }

  /** Asks for one more frame. */
  wake(): void {
    this.#wanted = true;
    if (this.#running) return;
    this.#running = true;
    // Not before the caller's task has ended, since it may be drawing.
    setImmediate(() => void this.#run());
  }

  stop(): void {
    this.#stopped = true;
    this.#callbacks.clear();
    this.#shown = undefined;
    void this.#lastFrame.then(() => {
      this.#readback.close();
    });
  }

  async #run(): Promise<void> {
    try {
      while (!this.#stopped && (this.#wanted || this.#callbacks.size > 0)) await this.#step();
    } catch (error) {
      this.#fail(error);
    }
    this.#running = false;
  }

  async #step(): Promise<void> {
    const { swapchain } = this;
    const before = this.#lastFrame;
    // For throughput, this frame is drawn while the one before is read back.
    if (swapchain.pacing === 'latency' || swapchain.maxFrameLatency === 1) await before;
    const frame = await swapchain.acquire().catch(async (error: unknown) => {
      if (!hasCode(error, 'ERR_VK_INVALID_STATE')) throw error;
      await before;
      return await swapchain.acquire();
    });
    await this.#callBack(frame);

    const reading = this.context.expire((drawing) => this.#readback.read(drawing));
    // The rest of a barrier's group waits for a frame from each member.
    const again = this.#redrawDue || swapchain.barrierMember !== null;
    this.#wanted = this.#redrawDue = false;
    this.#lastFrame = this.#show(frame, reading, again, before);
    await before;
    if (reading) return;
    await this.#lastFrame;
    // Without a present, nothing else would pace the callbacks.
    if (!again || !this.#shown) await sleep(Number(swapchain.refreshNs ?? USUAL_REFRESH_NS) / 1e6);
  }

  /** Those that are requested meanwhile wait for the next frame. */
  async #callBack({ expectedNs }: Frame): Promise<void> {
    const aheadMs = expectedNs === null ? 0 : Number(expectedNs - process.hrtime.bigint()) / 1e6;
    const time = (this.#lastTime = Math.max(this.#lastTime, performance.now() + aheadMs));
    for (const handle of [...this.#callbacks.keys()]) {
      const callback = this.#callbacks.get(handle);
      this.#callbacks.delete(handle);
      try {
        callback?.(time);
      } catch (error) {
        this.owner.failed(error, true);
      }
    }
    // Code that awaits its animation frame draws in a microtask.
    await new Promise(setImmediate);
  }

  async #show(
    frame: Frame,
    reading: Promise<Picture | undefined> | undefined,
    again: boolean,
    before: Promise<void>,
  ): Promise<void> {
    try {
      const [drawn] = await Promise.all([reading, before]);
      const picture = reading || !again ? drawn : this.#shown;
      if (reading) this.#shown = drawn;
      // Destroying a device empties its buffers.
      if (this.#stopped || !picture?.data.length) return;
      frame.upload(picture.data, picture.layout);
      this.owner.presented(frame.present());
    } catch (error) {
      this.#fail(error);
    } finally {
      frame.discard();
    }
  }

  #fail(error: unknown): void {
    if (!this.#stopped && !hasCode(error, 'ERR_VK_CLOSED')) this.owner.failed(error, false);
  }
}
