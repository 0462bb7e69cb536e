// The one Vulkan instance through which this thread's devices reach displays. Mesa opens every card as soon as an
// instance with VK_KHR_display lists its devices, and whoever opens one first owns it. So only a program that
// asks for a display has such an instance, a second would see no display, and it ends with its last user.
import {
  chooseDisplay,
  chooseMode,
  nameDisplays,
  type DisplayTarget,
  type FoundDisplay,
} from '../display/choose';
import { Outputs, type Output } from '../display/outputs';
import { INSTANCE_EXTENSIONS } from '../driver/features';
import { VulkanError } from '../errors';
import type { InstanceReport } from '../native/addon';
import { listen, newId, request, stopListening, type Listener } from '../native/channel';
import type { NativeEvent } from '../native/events';
import { candidatesOf, type Candidate, type FeatureOptions } from './instance';

const EXTENSION = 'VK_KHR_display';

let current: Cards | undefined;
let lastTurn: Promise<unknown> = Promise.resolve();

/** An instance must be gone before the next is made. */
function inTurn<T>(work: () => Promise<T>): Promise<T> {
  const turn = lastTurn.then(work);
  lastTurn = turn.catch(() => undefined);
  return turn;
}

export class Cards implements Listener {
  /** By device id. Weak, so that a device that is never closed can be collected. */
  readonly #users = new Map<number, WeakRef<Listener>>();
  readonly #outputs = new Outputs();

  private constructor(
    private readonly id: number,
    private readonly report: InstanceReport,
    private readonly validation: boolean,
  ) {
    listen(id, this);
  }

  /** For a look, after which the cards are as free as they were. */
  static briefly<T>(use: (cards: Cards) => Promise<T>): Promise<T> {
    return inTurn(async () => {
      const cards = await Cards.#open(false);
      try {
        return await use(cards);
      } finally {
        await cards.#closeIfUnused();
      }
    });
  }

  /** For a device, until it calls `release`. `inbox` gets the validation layer's messages. */
  static hold(device: number, inbox: Listener, validation: boolean): Promise<Cards> {
    return inTurn(async () => {
      const cards = await Cards.#open(validation);
      if (validation && !cards.validation)
        throw new VulkanError(
          'ERR_VK_INVALID_STATE',
          'Devices that drive displays share one Vulkan instance, and that has no validation. Ask for it on the first of them.',
        );
      cards.#users.set(device, new WeakRef(inbox));
      return cards;
    });
  }

  /** For opening a card by hand, during which a new instance would not get it. */
  static whileClosed<T>(work: () => Promise<T>): Promise<T> {
    return inTurn(work);
  }

  static async #open(validation: boolean): Promise<Cards> {
    if (current) return current;
    const id = newId();
    const report = await request('openInstance', {
      id,
      extensions: [...INSTANCE_EXTENSIONS, EXTENSION],
      validation,
      shareKey: '',
    });
    return (current = new Cards(id, report, validation));
  }

  get hasGpuDriver(): boolean {
    return (
      this.report.extensions.includes(EXTENSION) &&
      this.candidates({ allowed: [] }).some(({ info }) => info.type !== 'software')
    );
  }

  candidates(features: FeatureOptions): Candidate[] {
    return candidatesOf(this.id, this.report, features);
  }

  async list(): Promise<FoundDisplay[]> {
    if (!this.hasGpuDriver) return [];
    const devices = [];
    for (const { info, flaw } of this.candidates({ allowed: [] })) {
      const asked = !flaw && info.type !== 'software';
      devices.push({
        name: info.name,
        reports: asked ? await request('listDisplays', this.id, info.index) : [],
      });
    }
    return nameDisplays(devices);
  }

  /** Takes a display for the device with this id, whose index is `adapter`. */
  async claim(device: number, adapter: number, target: DisplayTarget): Promise<Output> {
    const display = chooseDisplay(await this.list(), target, (each) => each.adapter === adapter);
    if (display.adapter === adapter) return this.#outputs.claim(device, display, chooseMode(display, target));
    throw new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `The display '${display.name}' is connected to another device, ${display.device}. Give openDevice this target to get that one.`,
    );
  }

  release(device: number): Promise<void> {
    this.#users.delete(device);
    this.#outputs.releaseAllOf(device);
    return inTurn(() => this.#closeIfUnused());
  }

  onEvent(event: NativeEvent): void {
    for (const user of this.#users.values()) user.deref()?.onEvent(event);
  }

  async #closeIfUnused(): Promise<void> {
    if (this.#users.size > 0 || current !== this) return;
    current = undefined;
    stopListening(this.id);
    await request('closeInstance', this.id, false);
  }
}
