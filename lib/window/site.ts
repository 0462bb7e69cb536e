import { VulkanError } from '../errors';
import { NativeWindow } from './native-window';
import { displayOf, noDisplay, type Platform } from './platform';
import type { Target } from './target';
import { Window } from './window';

/** The kind of surface that a swapchain presents to. */
export type SurfaceKind = Platform | 'headless';

/** @internal */
export interface Size {
  width: number;
  height: number;
}

/** @internal A checked target, made ready for a surface. It hides the differences between the kinds. */
export class Site {
  private constructor(
    readonly native: NativeWindow | undefined,
    readonly window: Window | undefined,
    /** Set where the size is ours to choose, and no window decides it. */
    private chosenSize: Size | undefined,
  ) {}

  static async open(target: Target): Promise<Site> {
    if (target instanceof Window) {
      target.usableId();
      return new Site(target.native, target, undefined);
    }
    if (target.kind === 'x11') {
      const display = target.display ?? displayOf('x11');
      if (!display) throw noDisplay(['x11: DISPLAY is not set, and the target has no display']);
      return new Site(
        await NativeWindow.open({ platform: 'x11', display, foreignWindow: BigInt(target.window as number) }),
        undefined,
        undefined,
      );
    }
    const size = { width: target.width, height: target.height };
    if (target.kind === 'headless') return new Site(undefined, undefined, size);
    return new Site(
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

  get kind(): SurfaceKind {
    return this.native?.platform ?? 'headless';
  }

  get windowId(): number {
    return this.native?.id ?? 0;
  }

  get size(): Size {
    return this.chosenSize ?? this.native!.state;
  }

  async resize(size: Size): Promise<void> {
    if (this.chosenSize) this.chosenSize = size;
    else if (this.window) await this.window.setSize(size.width, size.height);
    else
      throw new VulkanError(
        'ERR_VK_UNSUPPORTED',
        "Another program's X11 window sets its own size, and the swapchain follows. Resize it there.",
      );
  }

  /** Lets go of another toolkit's window. One of ours stays open. */
  async release(deadline?: number): Promise<void> {
    if (!this.window) await this.native?.close(deadline);
  }
}
