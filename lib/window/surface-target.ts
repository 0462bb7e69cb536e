import type { ClaimDisplay, Output } from '../display/outputs';
import { VulkanError } from '../errors';
import type { Input } from '../input/direct-input';
import { seat } from '../input/seat';
import type { TargetAddress } from '../native/addon';
import type { Size } from '../support/size';
import { connect } from './connect';
import { NativeWindow } from './native-window';
import { displayOf, noDisplay, type DisplayOptions, type SurfaceKind } from './platform';
import type { Target } from './target';
import { Window } from './window';

const STAND_IN_SIZE = 64;

/** A checked target, made ready for a surface. It hides the differences between the kinds. */
export class SurfaceTarget {
  /** Those that are open on a direct display. */
  readonly inputs = new Set<Input>();

  private constructor(
    readonly native: NativeWindow | undefined,
    readonly window: Window | undefined,
    /** Set where the size is ours to choose, and no window decides it. */
    private chosenSize: Size | undefined,
    readonly output?: Output,
  ) {}

  static async open(target: Target, claimDisplay?: ClaimDisplay): Promise<SurfaceTarget> {
    if (target instanceof Window) {
      target.usableId();
      return new SurfaceTarget(target.native, target, undefined);
    }
    if (target.kind === 'display') {
      if (claimDisplay) return SurfaceTarget.direct(await claimDisplay(target));
      throw new VulkanError(
        'ERR_VK_UNSUPPORTED',
        "This device was not opened for displays, so that it would hold no card. Use openDevice({ target: { kind: 'display' } }).",
      );
    }
    if (target.kind === 'x11' || target.kind === 'win32') {
      const display = (target.kind === 'x11' ? target.display : undefined) ?? displayOf(target.kind);
      if (!display) throw noDisplay(['x11: DISPLAY is not set, and the target has no display']);
      return new SurfaceTarget(
        await NativeWindow.open({
          platform: target.kind,
          display,
          foreignWindow: BigInt(target.window as number),
        }),
        undefined,
        undefined,
      );
    }
    const size = { width: target.width, height: target.height };
    if (target.kind === 'headless') return new SurfaceTarget(undefined, undefined, size);
    return new SurfaceTarget(
      await NativeWindow.open({
        platform: 'wayland',
        ...size,
        foreignWindow: target.surface,
        foreignDisplay: target.display,
      }),
      undefined,
      size,
    );
  }

  static direct(output: Output): SurfaceTarget {
    return new SurfaceTarget(undefined, undefined, undefined, output);
  }

  /** A small surface that is nowhere. */
  static headless(): SurfaceTarget {
    return new SurfaceTarget(undefined, undefined, { width: STAND_IN_SIZE, height: STAND_IN_SIZE });
  }

  /** A small window that is never shown. */
  static async hidden(where: DisplayOptions): Promise<SurfaceTarget> {
    return new SurfaceTarget(await connect(where, STAND_IN_SIZE, STAND_IN_SIZE), undefined, undefined);
  }

  get kind(): SurfaceKind {
    return this.output ? 'display' : (this.native?.platform ?? 'headless');
  }

  get isXwayland(): boolean {
    return this.native?.report.isXwayland ?? false;
  }

  /** False for another toolkit's window, of which it is not known. */
  get fullscreen(): boolean {
    return this.native?.state.fullscreen ?? false;
  }

  get address(): TargetAddress {
    return this.output?.address ?? { window: this.native?.id };
  }

  get size(): Size {
    return this.chosenSize ?? this.output?.size ?? this.native!.state;
  }

  async resize(size: Size): Promise<void> {
    if (this.chosenSize) this.chosenSize = size;
    else if (this.window) await this.window.setSize(size.width, size.height);
    else
      throw new VulkanError(
        'ERR_VK_UNSUPPORTED',
        this.output
          ? "A display's mode sets the size. For another mode, close the swapchain and make one with that in its target."
          : "Another toolkit's window sets its own size, and the swapchain follows. Resize it there.",
      );
  }

  /** Emits the input that has arrived. */
  deliverInput(): void {
    if (this.inputs.size > 0) seat.deliver();
    this.window?.input.deliver();
  }

  /** Lets go of another toolkit's window. One of ours stays open. */
  async release(deadline?: number): Promise<void> {
    if (!this.window) await this.native?.close(deadline);
  }
}
