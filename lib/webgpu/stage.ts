import type { EventEmitter } from 'node:events';
import type { ColorSpace } from '../colour/spaces';
import type { Swapchain } from '../device/device-and-swapchain';
import { messageOf, VulkanError } from '../errors';
import { within } from '../support/deadline';
import { warn } from '../support/text';
import { setImmediate } from '../support/timers';
import type { Fallback } from '../swapchain/mechanisms';
import { Animation } from './animation';
import type { Configuration } from './context';
import { isGone, untilIdle, watchDevice, type DeviceUser } from './devices';
import { Easel, type Viewer } from './easel';
import type { WebGpu } from './gpu';
import { extend } from './members';
import { Globals } from './page/globals';
import type { Page } from './page/page';
import type { Drawing, Reading } from './readback';
import { Transport } from './transport';

// How long closing waits for what WebGPU has been given to draw, and for a toBlob that has been asked for.
const LAST_WORK_MS = 10_000;

export interface StageOptions {
  globals: boolean;
  /** False for a window that the caller opened. */
  ownsWindow: boolean;
  /** The caller named a colour option, so the swapchain does not follow the context's. */
  keepsColour: boolean;
}

/** The spaces that can show what a context is configured for, best first. */
function spacesFor({ format, colorSpace, toneMapping }: Configuration): ColorSpace[] {
  const isHdr = format === 'rgba16float' && toneMapping.mode === 'extended';
  return [
    ...new Set<ColorSpace>([...(isHdr ? (['srgb-linear', 'rec2100-pq'] as const) : []), colorSpace, 'srgb']),
  ];
}

/** Shows one of a page's canvases on a swapchain, and ends them together. */
export class Stage implements Viewer, DeviceUser {
  readonly #animation: Animation;
  readonly #transport: Transport;
  readonly #own: Easel;
  readonly #globals: Globals | undefined;
  readonly #stopListening: () => void;
  readonly #devices = new Set<GPUDevice>();
  #shown: Easel;
  #closing: Promise<void> | undefined;

  constructor(
    private readonly page: Page,
    private readonly swapchain: Swapchain,
    webGpu: WebGpu,
    private readonly options: StageOptions,
  ) {
    const { window, size } = page.screen;
    this.#shown = this.#own = new Easel(page.canvas, size.width, size.height, this, true);
    page.show(page.canvas);
    const transport = (this.#transport = new Transport(swapchain, (reason, isSurprise) => {
      // Once the caller has had the chance to listen.
      setImmediate(() => {
        this.#tellOf({ job: 'transport', from: 'shared-image', to: 'readback', reason }, isSurprise);
      });
    }));
    const animation = (this.#animation = new Animation(swapchain, {
      context: () => this.#shown.gpu,
      routed: () => transport.settled,
      presented: (presentation) =>
        page.canvas.dispatchEvent(
          Object.assign(new CustomEvent('present', { detail: presentation }), { presentation }),
        ),
      failed: (error, byCaller) => {
        this.#fail(error, byCaller);
      },
    }));
    const isClosed = (): boolean => this.#closing !== undefined;
    extend(page.canvas, {
      window,
      swapchain,
      gpu: webGpu.gpu,
      get transport() {
        return transport.name;
      },
      get closed() {
        return isClosed();
      },
      requestAnimationFrame: animation.request.bind(animation),
      cancelAnimationFrame: animation.cancel.bind(animation),
      close: () => this.#close(true),
      [Symbol.asyncDispose]: () => this.#close(true),
    });

    if (options.globals) this.#globals = new Globals(page, animation, webGpu);
    this.#stopListening = this.#listen();
  }

  /** A canvas gets the screen unless another is drawing on it. */
  offer(easel: Easel, configuration?: Configuration): void {
    const device = this.#shown.gpu?.getConfiguration()?.device;
    if (easel !== this.#shown && (!device || isGone(device))) {
      this.#shown = easel;
      this.page.show(easel.element);
    }
    if (!configuration) return;
    watchDevice(configuration.device, this);
    for (const device of this.#devices) if (isGone(device)) this.#devices.delete(device);
    this.#devices.add(configuration.device);
    if (easel === this.#shown) this.#transport.prove(configuration.device);
    if (easel === this.#shown && !this.options.keepsColour) this.#animation.showIn(spacesFor(configuration));
  }

  changed(easel: Easel): void {
    if (easel === this.#shown) this.#animation.wake();
  }

  share(easel: Easel, drawing: Drawing): Reading | undefined {
    return easel === this.#shown ? this.#transport.share(drawing) : undefined;
  }

  lost(device: GPUDevice, { reason, message }: GPUDeviceLostInfo): void {
    if (this.#shown.gpu?.getConfiguration()?.device !== device) return;
    this.#fail(
      new VulkanError('ERR_VK_DEVICE_LOST', `The WebGPU device was lost (${reason}). ${message}`),
      false,
    );
  }

  #tellOf(fallback: Fallback, isSurprise: boolean): void {
    const event = Object.assign(
      new CustomEvent('fallback', { detail: fallback, cancelable: true }),
      fallback,
    );
    const isHeard = [
      !this.page.canvas.dispatchEvent(event),
      this.swapchain.emit('fallback', fallback),
    ].includes(true);
    if (isSurprise && !isHeard)
      warn('FALLBACK', `${fallback.reason}, so the canvas fell back to 'readback'.`);
  }

  /** Returns what undoes it. */
  #listen(): () => void {
    const { window } = this.page.screen;
    const source = (window ?? this.swapchain) as EventEmitter;
    const listeners = Object.entries({
      resize: () => {
        this.page.send({ kind: 'Event', type: 'resize', bubbles: true, fields: {} });
      },
      redraw: () => {
        this.#animation.redraw();
      },
      close: (error: unknown) => {
        if (error) this.#fail(error, false);
        void this.#close(false);
      },
    });
    for (const [name, listener] of listeners) source.on(name, listener);
    // A window that closes says so later, and why.
    void this.swapchain.whenClosing.then(() => (window?.closed ? undefined : this.#close(false)));
    return () => {
      for (const [name, listener] of listeners) source.off(name, listener);
      this.page.detach();
    };
  }

  #close(byProgram: boolean): Promise<void> {
    if (this.#closing) return this.#closing;
    const stopped = this.#animation.stop();
    const window = this.options.ownsWindow ? this.page.screen.window : null;
    this.#stopListening();
    const { swapchain } = this;
    this.#closing = Promise.all([
      swapchain.close(),
      // A driver crashes if the process exits while it compiles or draws.
      within(
        Promise.all([this.#transport.close(), ...[...this.#devices].map(untilIdle)]),
        LAST_WORK_MS,
        () => undefined,
      ),
    ]).then(async () => {
      this.#devices.clear();
      await swapchain.device.close();
      await window?.close();
      if (byProgram) this.#globals?.removeIfIdle();
    });
    this.page.canvas.dispatchEvent(new Event('close'));
    // The callback that closes may go on to draw.
    void Promise.all([this.#closing, stopped]).then(() => {
      for (const easel of [this.#own, this.#shown]) easel.gpu?.close();
    });
    this.#globals?.release();
    return this.#closing;
  }

  #fail(error: unknown, byCaller: boolean): void {
    if (this.#closing && !byCaller) return;
    if (!this.page.canvas.dispatchEvent(Object.assign(new Event('error', { cancelable: true }), { error })))
      return;
    const closing = this.#close(false);
    if (!byCaller) warn('CANVAS', `The canvas has closed. ${messageOf(error)}`);
    else
      void closing.then(() =>
        setImmediate(() => {
          throw error;
        }),
      );
  }
}
