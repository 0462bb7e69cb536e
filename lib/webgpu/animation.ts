import type { ColorSpace } from '../colour/spaces';
import type { Swapchain } from '../device/device-and-swapchain';
import type { Frame } from '../drawing/frame';
import { hasCode } from '../errors';
import type { Presentation } from '../presents/presentation';
import * as check from '../support/checks';
import { performance, setImmediate, sleep } from '../support/timers';
import type { CanvasContext } from './context';
import { fakeClock, type FakeClock } from './fake-time';
import type { Reading } from './readback';

const USUAL_REFRESH_NS = 16_666_667n;
const FOR_GOOD = ['ERR_VK_CLOSED', 'ERR_VK_DEVICE_LOST', 'ERR_VK_SURFACE_LOST'] as const;

export interface AnimationOwner {
  /** Of the canvas that is shown. */
  context(): CanvasContext | undefined;
  /** Settles when it is known how the context's frames will travel. */
  routed(): Promise<void>;
  presented(presentation: Presentation): void;
  /** With `byCaller`, a callback threw. */
  failed(error: unknown, byCaller: boolean): void;
}

/** Runs animation callbacks as the swapchain gives frames, and shows what they drew. With nothing to do, it sleeps. */
export class Animation {
  readonly #callbacks = new Map<number, (time: number) => unknown>();
  #lastHandle = 0;
  #lastTime = 0;
  /** The test's clock that will run the callbacks at its next frame. */
  #steppedBy: FakeClock | undefined;
  #running = false;
  #wanted = false;
  #redrawDue = false;
  #stopped = false;
  #shown: Reading | undefined;
  #hasPresented = false;
  #spaces: readonly ColorSpace[] = [];
  /** How things stood after the last move. A space may be missing at the depth that the caller chose. */
  #movedTo = '';
  /** Settles when the newest frame has been presented or discarded. */
  #lastFrame: Promise<void> = Promise.resolve();

  constructor(
    private readonly swapchain: Swapchain,
    private readonly owner: AnimationOwner,
  ) {}

  request(callback: (time: number) => unknown): number {
    if (typeof callback !== 'function') throw check.typeError('a function', 'callback', callback);
    this.#callbacks.set(++this.#lastHandle, callback);
    if (this.#hasCallbacksToRun()) this.wake();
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

  /** Moves the swapchain to the first of these that it has, between two frames. */
  showIn(spaces: readonly ColorSpace[]): void {
    this.#spaces = spaces;
    if (this.#needsSpace()) this.wake();
  }

  /** Settles when the last picture is no longer needed. */
  stop(): Promise<void> {
    this.#stopped = true;
    this.#callbacks.clear();
    return this.#lastFrame;
  }

  #colours(): string {
    const { colorSpace, colorSpaces, bitDepth } = this.swapchain;
    return [this.#spaces, colorSpaces, colorSpace, bitDepth].join(';');
  }

  #needsSpace(): boolean {
    const { colorSpace, colorSpaces } = this.swapchain;
    const best = this.#spaces.find((space) => colorSpaces.includes(space)) ?? colorSpace;
    return best !== colorSpace && this.#colours() !== this.#movedTo;
  }

  async #run(): Promise<void> {
    while (!this.#stopped && (this.#wanted || this.#hasCallbacksToRun() || this.#needsSpace())) {
      try {
        await this.#step();
      } catch (error) {
        this.#fail(error);
        if (FOR_GOOD.some((code) => hasCode(error, code))) break;
        await this.#rest();
      }
    }
    this.#running = false;
  }

  #rest(): Promise<void> {
    return sleep(Number(this.swapchain.refreshNs ?? USUAL_REFRESH_NS) / 1e6);
  }

  async #step(): Promise<void> {
    const { swapchain } = this;
    const before = this.#lastFrame;
    await this.owner.routed();
    if (this.#needsSpace()) {
      await before;
      const colorSpace = this.#spaces;
      await swapchain.configure({ colorSpace }).finally(() => {
        if (colorSpace === this.#spaces) this.#movedTo = this.#colours();
      });
      this.#redrawDue = true;
    }
    // For throughput, this frame is drawn while the one before is on its way.
    if (swapchain.pacing === 'latency' || swapchain.maxFrameLatency === 1) await before;
    const frame = await swapchain.acquire().catch(async (error: unknown) => {
      if (!hasCode(error, 'ERR_VK_INVALID_STATE')) throw error;
      await before;
      return await swapchain.acquire();
    });
    if (this.#hasCallbacksToRun()) this.#callBack(this.#timeOf(frame));
    // Code that awaits its animation frame draws in a microtask.
    await new Promise(setImmediate);

    const context = this.owner.context();
    if (!this.#stopped) context?.finish();
    const isNew = context?.finished !== this.#shown;
    this.#shown = context?.finished;
    // The rest of a barrier's group waits for a frame from each member.
    const again = this.#hasPresented && (this.#redrawDue || swapchain.barrierMember !== null);
    this.#wanted = this.#redrawDue = false;
    if (isNew || again) {
      this.#hasPresented = true;
      this.#lastFrame = this.#show(frame, this.#shown, before);
      await (isNew ? before : this.#lastFrame);
      return;
    }
    await before;
    frame.discard();
    // Without a present, nothing else would pace the callbacks.
    await this.#rest();
  }

  #timeOf({ setTimeNs, expectedNs }: Frame): number {
    if (setTimeNs !== null) return (this.#lastTime = Number(setTimeNs) / 1e6);
    const aheadMs = expectedNs === null ? 0 : Number(expectedNs - process.hrtime.bigint()) / 1e6;
    return (this.#lastTime = Math.max(this.#lastTime, performance.now() + aheadMs));
  }

  /** Under fake timers there are none, since this leaves them to the test's clock. */
  #hasCallbacksToRun(): boolean {
    if (this.#callbacks.size === 0) return false;
    const clock = fakeClock();
    if (clock && clock !== this.#steppedBy) {
      this.#steppedBy = clock;
      clock.requestAnimationFrame((time) => {
        this.#steppedBy = undefined;
        this.#callBack(time);
      });
    }
    return !clock;
  }

  /** Those that are requested meanwhile wait for the next frame. */
  #callBack(time: number): void {
    // What an earlier task has drawn is not this frame's texture.
    if (!this.#stopped) this.owner.context()?.finish();
    for (const handle of [...this.#callbacks.keys()]) {
      const callback = this.#callbacks.get(handle);
      this.#callbacks.delete(handle);
      try {
        callback?.(time);
      } catch (error) {
        this.owner.failed(error, true);
      }
    }
  }

  /** A canvas that was cleared, or whose device is gone, is black. */
  async #show(frame: Frame, reading: Reading | undefined, before: Promise<void>): Promise<void> {
    try {
      const [paint] = await Promise.all([reading?.painter(), before]);
      if (this.#stopped) return;
      paint?.(frame);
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
