import type { BarrierEvent } from '../barrier/events';
import type { Place } from '../barrier/outlook';
import type { HdrMetadata } from '../colour/metadata';
import { Frame, type FrameOwner } from '../drawing/frame';
import type { Presentable, StagedPresent } from '../drawing/present';
import type { DeviceContext } from '../driver/context';
import { closedError, errorFromResult, withCallerStack, type VulkanError } from '../errors';
import { call, listen, setBusy, stopListening, type Listener } from '../native/channel';
import { Wake, type NativeEvent } from '../native/events';
import { PRODUCER_TIMEOUT_MS } from '../native/numbers';
import { VkPresentMode, VkResult } from '../native/vulkan';
import { Presentation } from '../presents/presentation';
import { Counts, PresentRecord, type FrameStart } from '../presents/record';
import { PresentTracker, type TrackerOwner } from '../presents/tracker';
import { within } from '../support/deadline';
import type { Size } from '../support/size';
import { warn } from '../support/text';
import type { WindowWatcher } from '../window/native-window';
import type { SurfaceTarget } from '../window/surface-target';
import { Acquirer } from './acquirer';
import { DisplayPower } from './display-power';
import type { Fallback } from './mechanisms';
import { NativeSwapchain } from './native-swapchain';
import { isFifo } from './options';
import { Settings, type SettingsOwner } from './settings';
import type { SurfaceAbilities } from './surface';
import { Timing } from './timing';

// How long closing lets frames that are on their way reach the screen.
const LAST_FRAMES_MS = 250;
// How long a window that its user closes waits for the frame that is being drawn.
const HELD_FRAMES_MS = 1000;

export interface ControllerEvents {
  /** After each rebuild, so the size may be the same. */
  sized(size: Size): void;
  fellBack(fallback: Fallback, recovered: boolean): void;
  barrier(event: BarrierEvent): void;
}

/** Ties the parts of a Swapchain together: each event of the addon's, and each failure, goes to those that need it. */
export class Controller implements Listener, WindowWatcher, FrameOwner, SettingsOwner, TrackerOwner {
  readonly swapchain: NativeSwapchain;
  readonly tracker: PresentTracker;
  readonly acquirer: Acquirer;
  readonly settings: Settings;
  readonly timing: Timing;
  readonly power: DisplayPower;
  closed = false;
  /** Set once the swapchain can never present again. */
  #failure: VulkanError | undefined;
  #onNoneHeld: (() => void) | undefined;
  #busy = false;
  #awaited = 0;
  /** As the driver or the compositor last gave it, or 0. */
  #refreshNs = 0;

  constructor(
    readonly id: number,
    readonly device: DeviceContext,
    readonly target: SurfaceTarget,
    readonly surface: SurfaceAbilities,
    private readonly events: ControllerEvents,
  ) {
    const swapchain = (this.swapchain = new NativeSwapchain(id, target, surface, device));
    this.timing = new Timing(id, target.output !== undefined);
    this.tracker = new PresentTracker(surface.waitSeesDisplay, this);
    this.acquirer = new Acquirer(id, swapchain, this.tracker, this.timing, {
      waitersChanged: () => {
        this.waitersChanged();
      },
      makeFrame: (slot, start) =>
        new Frame(
          this,
          slot,
          swapchain.generation,
          swapchain.report!,
          start,
          swapchain.colouring.current,
          this.#place(),
        ),
      beforeHandOut: () => {
        target.deliverInput();
      },
      rebuilt: () => {
        this.settings.failover.onRebuilt();
        this.tracker.onRebuilt(swapchain.generation);
        events.sized(swapchain.report ?? { width: 0, height: 0 });
      },
      recoverFrom: (error) => this.settings.failover.onRebuildFailed(error),
      fail: (error) => {
        this.lost(error);
      },
    });
    this.settings = new Settings(device, target, surface, swapchain, this.acquirer, this.timing, this);
    this.power = new DisplayPower(id, device, target.output, swapchain, this.acquirer);
    if (target.output)
      target.output.onHotplug = () => {
        if (!this.closed) this.acquirer.retryNow();
      };
    listen(id, this);
    target.native?.watchers.add(this);
  }

  get metadata(): HdrMetadata | undefined {
    return this.swapchain.colouring.metadata;
  }

  get lastSerial(): number {
    return this.tracker.nextSerial - 1;
  }

  get batchKey(): number {
    return this.settings.batchKey;
  }

  assertUsable(despiteBarrier = false): void {
    const loss = this.target.native?.loss;
    // A window that is lost closes its swapchain, and the loss is what the caller needs to hear.
    if (this.closed && !loss) throw closedError('swapchain');
    const failure = this.#failure ?? (despiteBarrier ? undefined : this.settings.barrierFailure) ?? loss;
    if (failure) throw withCallerStack(failure);
  }

  checkId(given: unknown, name: string): bigint {
    return this.tracker.checkId(given, name);
  }

  stage(id: bigint, frame: Presentable, capture: boolean, at: number): StagedPresent {
    const { settings, timing } = this;
    const { mode } = this.swapchain.recipe;
    const pacedByDisplay = isFifo(mode) || timing.followsDisplay;
    const { generation, start, width, height, format } = frame;
    const schedule = timing.schedule(
      at,
      settings.driverSchedules,
      pacedByDisplay && settings.barrier !== undefined,
      this.swapchain.inHardwareBarrier ? undefined : start,
    );
    // One that may be replaced must leave room for the frame that would replace it.
    const counts = schedule.contested
      ? Counts.NoMore
      : pacedByDisplay
        ? Counts.UntilPresented
        : Counts.UntilQueueWorkEnds;
    const record = new PresentRecord(this.tracker.nextSerial, id, generation, start, at, counts);
    if (capture) record.capture = { width, height, format };
    this.tracker.add(record);
    const presentation = new Presentation(this.tracker, record);
    return {
      frame,
      record,
      presentation,
      mode: VkPresentMode[mode],
      prefetch: this.acquirer.claimPrefetch(),
      place: frame.pinned && settings.barrier?.forecast.pin(frame.pinned),
      schedule,
    };
  }

  expectedAt(start: FrameStart): number {
    return this.timing.expectedAt(start);
  }

  onEvent(event: NativeEvent): void {
    const { kind } = event;
    if (kind === 'Acquired') this.acquirer.onAcquired(event);
    else if (
      kind === 'Queued' ||
      kind === 'Rendered' ||
      kind === 'Presented' ||
      kind === 'Released' ||
      kind === 'Captured'
    )
      this.tracker.onEvent(event);
    else if (kind === 'WaitChanged') this.settings.onWaitChanged(event);
    else if (kind === 'ScheduleFellBack') this.settings.giveUpDriverSchedule();
    else if (kind === 'ProducerTimedOut')
      warn(
        'PRODUCER',
        `An image's producer has not finished for ${PRODUCER_TIMEOUT_MS / 1000} s, so the frame that draws it was given up.`,
      );
  }

  onQueued({ generation }: PresentRecord, result: number, suboptimal: boolean): number {
    if (result >= 0 && generation === this.swapchain.generation) this.swapchain.noteQueued(suboptimal);
    return this.settings.failover.onQueued(generation, result);
  }

  onFailed({ generation }: PresentRecord, result: number): void {
    if (result === VkResult.ERROR_SURFACE_LOST_KHR) this.lost(errorFromResult(result, 'Presenting'));
    else if (generation === this.swapchain.generation) this.swapchain.noteFailure(result);
  }

  onPresented(record: PresentRecord): void {
    this.swapchain.noteProgress();
    this.#refreshNs = record.refresh;
    this.settings.barrier?.onPresented(record.serial);
    const onDisplay =
      record.source !== 'queue' && this.target.kind !== 'headless' && !Number.isNaN(record.shownAt);
    if (onDisplay && !this.closed) this.timing.onShown(record);
  }

  onLatestLost(): void {
    if (!this.closed) for (const watcher of this.target.native?.watchers ?? []) watcher.exposed?.();
  }

  wantRelease(serial: number): void {
    if (!this.closed && !this.settings.hasPresentFences) call('wantRelease', this.id, serial);
  }

  cancel(serial: number): void {
    if (this.closed) return;
    call('cancelPresent', this.id, serial);
    this.timing.onCancelled(this.tracker.lastHeldAt);
  }

  afterEvents(): void {
    this.acquirer.pump();
  }

  onLetGo(): void {
    if (--this.acquirer.held === 0) this.#onNoneHeld?.();
    this.waitersChanged();
  }

  resized(): void {
    this.swapchain.noteSize();
    this.settings.failover.onWindowChanged(this.target);
    this.swapchain.noteProgress();
    this.acquirer.pump();
  }

  monitorChanged(): void {
    if (!this.swapchain.colouring.followsMonitor) return;
    this.swapchain.invalidate();
    this.acquirer.pump();
    // A program that draws only when it must would leave its picture in the old space.
    this.onLatestLost();
  }

  fellBack(fallback: Fallback, recovered = false): void {
    this.events.fellBack(fallback, recovered);
  }

  barrierEvent(event: BarrierEvent): void {
    this.events.barrier(event);
  }

  barrierFailed(error: VulkanError): void {
    this.acquirer.rejectAll(error, false);
    this.tracker.abandon(error, false);
    this.swapchain.invalidate();
    this.waitersChanged();
  }

  lost(error: VulkanError): void {
    if (this.#failure) return;
    this.#failure = error;
    this.#end(error);
    this.tracker.abandon(error, false);
    // The rest of the group must not wait for a member that has nothing more to show.
    void this.settings.barrier?.leave('drop');
    this.waitersChanged();
  }

  /** Hands out no more frames, and waits a while for those in hand. */
  async windDown(): Promise<void> {
    this.acquirer.rejectAll(closedError('window'), true);
    if (this.acquirer.held === 0) return;
    await within(
      new Promise<void>((resolve) => (this.#onNoneHeld = resolve)),
      HELD_FRAMES_MS,
      () => undefined,
    );
  }

  /** The first step of closing: from here on every call is refused. */
  shut(): void {
    this.closed = true;
    this.#end(closedError('swapchain'));
  }

  /** The second: lets the last frames reach the screen, but for those whose time has not come, and leaves the barrier. */
  async drain(): Promise<void> {
    const { tracker } = this;
    const last = tracker.lastDue(() => call('elapsed'));
    if (last)
      await new Presentation(tracker, last).presented({ timeoutMs: LAST_FRAMES_MS }).catch(() => undefined);
    await this.power.restore();
    await this.settings.quitBarrier(!this.#failure);
  }

  /** The last, when no more events will come. */
  async finish(): Promise<void> {
    stopListening(this.id);
    this.target.native?.watchers.delete(this);
    this.tracker.abandon(closedError('swapchain'), true);
    this.waitersChanged();
    await this.settings.barrier?.leave('drop');
  }

  #place(): Place | undefined {
    const hertz = this.target.output?.mode.refreshHz;
    return this.settings.barrier?.forecast.place({
      lastSerial: this.lastSerial,
      waiting: this.tracker.unqueued,
      held: this.acquirer.held,
      refreshUs: hertz ? 1e6 / hertz : this.#refreshNs / 1000,
    });
  }

  #end(error: VulkanError): void {
    this.acquirer.rejectAll(error, true);
    this.settings.interrupt();
  }

  /** Tells the addon whether to keep the process alive, and which events are worth waking it for. */
  waitersChanged(): void {
    const { acquirer, tracker } = this;
    const busy = acquirer.busy || tracker.busy;
    if (busy !== this.#busy) setBusy(this, (this.#busy = busy));
    // Unless a window of ours or an `acquire` does, a present keeps the process alive until we hear that it is queued.
    const holdingProcess = tracker.unqueued > 0 && !this.target.window && !acquirer.busy ? Wake.queued : 0;
    const awaited = acquirer.awaited | tracker.awaited | holdingProcess;
    if (awaited !== this.#awaited) call('wakeFor', this.id, (this.#awaited = awaited));
  }
}
