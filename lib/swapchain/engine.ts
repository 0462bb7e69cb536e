import type { BarrierEvent } from '../barrier/events';
import type { Device } from '../device/device';
import { closedError, errorFromResult, VulkanError, withCallerStack } from '../errors';
import { call, listen, setBusy, stopListening, type Listener } from '../native/channel';
import { EventKind, type NativeEvent } from '../native/events';
import { VkResult } from '../native/vulkan';
import type { WindowWatcher } from '../window/native-window';
import type { Site } from '../window/site';
import { Chain } from './chain';
import { Frame } from './frame';
import { Ledger } from './ledger';
import { WAIT_FEATURES, type Fallback } from './mechanisms';
import { Settings } from './settings';
import { Supply } from './supply';
import type { SurfaceAbilities } from './surface';

export interface EngineEvents {
  resized(): void;
  fellBack(fallback: Fallback): void;
  barrier(event: BarrierEvent): void;
}

/** Ties the parts of a Swapchain together: each event of the addon's, and each failure, goes to those that need it. */
export class Engine implements Listener, WindowWatcher {
  readonly chain: Chain;
  readonly ledger: Ledger;
  readonly supply: Supply;
  readonly settings: Settings;
  closed = false;
  /** Set once the swapchain can never present again. */
  failure: VulkanError | undefined;
  /** Called when the last held frame is presented or discarded. */
  onNoneHeld: (() => void) | undefined;
  #busy = false;

  constructor(
    readonly id: number,
    readonly device: Device,
    readonly site: Site,
    readonly surface: SurfaceAbilities,
    private readonly events: EngineEvents,
  ) {
    this.chain = new Chain(id, site, surface.format);
    this.settings = new Settings(this, {
      barrierFailed: (error) => {
        this.#onBarrierFailed(error);
      },
      barrierEvent: (event) => {
        events.barrier(event);
      },
    });
    const waitersChanged = (): void => {
      this.#updateBusy();
    };
    this.ledger = new Ledger({
      waitersChanged,
      troubled: (generation, result) => {
        this.#onTrouble(generation, result);
      },
      wantRelease: (serial) => {
        if (!this.settings.hasPresentFences && !this.closed) call('wantRelease', id, serial);
      },
    });
    this.supply = new Supply(id, this.chain, this.ledger, {
      waitersChanged,
      makeFrame: (slot) => new Frame(this, slot),
      rebuilt: () => {
        events.resized();
      },
      fail: (error) => {
        this.lost(error);
      },
    });
    listen(id, this);
    site.native?.watchers.add(this);
  }

  assertUsable(despiteBarrier = false): void {
    const failure = this.failure ?? (despiteBarrier ? undefined : this.settings.barrierFailure);
    // A window that is lost closes its swapchain, and the loss is what the caller needs to hear.
    if (this.closed && !this.site.native?.loss) throw closedError('swapchain');
    if (failure ?? this.site.native?.loss) throw withCallerStack(failure ?? this.site.native?.loss);
  }

  onEvent(event: NativeEvent): void {
    if (event.kind === EventKind.Acquired) this.supply.onAcquired(event);
    else if (event.kind === EventKind.WaitFellBack) this.#onWaitFellBack();
    else this.ledger.onEvent(event);
    this.supply.pump();
    this.#updateBusy();
  }

  onLetGo(): void {
    if (--this.supply.held === 0) this.onNoneHeld?.();
    this.#updateBusy();
  }

  resized(): void {
    this.chain.noteSize();
    this.supply.pump();
  }

  lost(error: VulkanError): void {
    if (this.failure) return;
    this.failure = error;
    this.#end(error);
    this.ledger.abandon(error, false);
    // The rest of the group must not wait for a member that has nothing more to show.
    void this.settings.barrier?.leave('drop');
    this.#updateBusy();
  }

  /** The first step of closing: from here on every call is refused. */
  shut(): void {
    this.closed = true;
    this.#end(closedError('swapchain'));
  }

  /** The last step of closing, when no more events will come. */
  finish(): void {
    stopListening(this.id);
    this.site.native?.watchers.delete(this);
    this.ledger.abandon(closedError('swapchain'), true);
    this.#updateBusy();
  }

  #end(error: VulkanError): void {
    this.supply.rejectAll(error, true);
    this.settings.interrupt();
  }

  #onBarrierFailed(error: VulkanError): void {
    this.supply.rejectAll(error, false);
    this.ledger.abandon(error, false);
    this.chain.stale = true;
    this.#updateBusy();
  }

  #onTrouble(generation: number, result: number): void {
    if (result === VkResult.ERROR_SURFACE_LOST_KHR) this.lost(errorFromResult(result, 'Presenting'));
    else if (generation !== this.chain.generation) return;
    else if (result === VkResult.SUBOPTIMAL_KHR) this.chain.noteSuboptimal();
    else this.chain.stale = true;
  }

  #onWaitFellBack(): void {
    const from = this.settings.mechanisms.wait;
    const reason = `${from} never reported a present on this display`;
    if (this.device.setup.required.some((feature) => WAIT_FEATURES.includes(feature))) {
      this.lost(
        new VulkanError(
          'ERR_VK_UNSUPPORTED',
          `${reason}, and it was required. Take it out of \`require\` to get the fallback.`,
        ),
      );
      return;
    }
    this.settings.giveUpWaiting();
    this.events.fellBack({ job: 'wait', from, to: this.settings.mechanisms.wait, reason });
  }

  #updateBusy(): void {
    const busy = this.supply.acquirers.size > 0 || this.ledger.busy;
    if (busy !== this.#busy) setBusy(this, (this.#busy = busy));
  }
}
