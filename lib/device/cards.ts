// The one Vulkan instance through which this thread's devices reach displays. Mesa opens every card as soon as an
// instance with VK_KHR_display lists its devices, and whoever opens one first owns it. So only a program that
// asks for a display has such an instance, a second would see no display, and it ends with its last user.
import {
  chooseDisplay,
  nameDisplays,
  publicPart,
  type DisplayTarget,
  type FoundDisplay,
} from '../display/choose';
import { Outputs, type Output } from '../display/outputs';
import { INSTANCE_EXTENSIONS } from '../driver/features';
import { messageOf, VulkanError } from '../errors';
import type { DisplayReport, InstanceReport } from '../native/addon';
import { call, listen, newId, request, stopListening, type Listener } from '../native/channel';
import type { NativeEvent } from '../native/events';
import { warn } from '../support/text';
import type { DeviceInbox } from './inbox';
import { candidatesOf, type Candidate, type FeatureOptions } from './instance';

const EXTENSION = 'VK_KHR_display';
// For a display's connector, and for its power.
const OPTIONAL = [
  'VK_EXT_direct_mode_display',
  'VK_EXT_acquire_drm_display',
  'VK_EXT_display_surface_counter',
];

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
  readonly #users = new Map<number, WeakRef<DeviceInbox>>();
  readonly #outputs = new Outputs();
  readonly #interlacing = new Map<bigint, boolean>();
  #lastListing: Promise<unknown> = Promise.resolve();
  /** The last list, as JSON. */
  #listed: string | undefined;
  #isHotplugDue = false;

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

  /** For a device, until it calls `release`. `inbox` gets the validation layer's messages, and hears of changed displays. */
  static hold(device: number, inbox: DeviceInbox, validation: boolean): Promise<Cards> {
    return inTurn(async () => {
      const cards = await Cards.#open(validation);
      if (validation && !cards.validation)
        throw new VulkanError(
          'ERR_VK_INVALID_STATE',
          'Devices that drive displays share one Vulkan instance, and that has no validation. Ask for it on the first of them.',
        );
      if (cards.#users.size === 0) cards.#watchHotplug();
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
      extensions: [...INSTANCE_EXTENSIONS, EXTENSION, ...OPTIONAL],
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

  /** Probes the connectors, and tells the devices if anything has changed. One listing runs at a time, so that none is told out of order. */
  list(): Promise<FoundDisplay[]> {
    const listing = this.#lastListing.then(async () => {
      const devices = [];
      for (const candidate of this.hasGpuDriver ? this.candidates({ allowed: [] }) : [])
        devices.push({ name: candidate.info.name, reports: await this.#reportsOf(candidate) });
      const displays = nameDisplays(devices, this.#interlacing);
      const [before, now] = [this.#listed, JSON.stringify(displays.map(publicPart))];
      this.#listed = now;
      if (before === undefined || before === now) return displays;
      this.#outputs.onHotplug();
      for (const user of this.#users.values()) user.deref()?.onDisplays?.(displays.map(publicPart));
      return displays;
    });
    this.#lastListing = listing.catch(() => undefined);
    return listing;
  }

  /** Takes a display for the device with this id, whose index is `adapter`. */
  async claim(device: number, adapter: number, target: DisplayTarget): Promise<Output> {
    const display = chooseDisplay(await this.list(), target, (each) => each.adapter === adapter);
    if (display.adapter === adapter) return this.#outputs.claim(device, display, target);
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
    if (event.kind !== 'Hotplug') for (const user of this.#users.values()) user.deref()?.onEvent(event);
    else if (!this.#isHotplugDue) {
      this.#isHotplugDue = true;
      void inTurn(async () => {
        this.#isHotplugDue = false;
        if (current !== this) return;
        await this.list();
        // One that was gone and is back by now leaves the list as it was.
        this.#outputs.onHotplug();
      }).catch(() => undefined);
    }
  }

  #watchHotplug(): void {
    try {
      if (this.hasGpuDriver) call('watchHotplug', this.id);
    } catch (error) {
      warn(
        'FALLBACK',
        `${messageOf(error)} As a fallback, only listDirectDisplays() finds displays that come or go.`,
      );
    }
  }

  async #reportsOf({ info, flaw, quirks, adapter }: Candidate): Promise<DisplayReport[]> {
    if (flaw || info.type === 'software') return [];
    const asksKernel = quirks.usesKms === true && adapter.extensions.includes('VK_EXT_physical_device_drm');
    return await request('listDisplays', this.id, info.index, asksKernel).catch((error: unknown) => {
      // Mesa fails so for a GPU whose card has no modesetting.
      if (error instanceof VulkanError && error.result !== undefined) return [];
      throw error;
    });
  }

  async #closeIfUnused(): Promise<void> {
    if (this.#users.size > 0 || current !== this) return;
    current = undefined;
    stopListening(this.id);
    // A listing holds the instance, and so the cards.
    await this.#lastListing;
    await request('closeInstance', this.id, false);
  }
}
