import type { EventEmitter } from 'node:events';
import { toHrtime } from '../native/channel';
import { awaitFreed } from '../support/closing';
import { Resource } from '../support/resource';
import { soon } from '../support/timers';
import type { InputEvents } from './events';
import type { InputDisplay } from './router';
import { seat, type SeatUser } from './seat';
import { Translator } from './translator';
import { warnOfOverflow } from './window-input';

/** The events of an {@link Input}. With no desktop, there is no focus or visibility to change. */
export type DirectInputEvents = Omit<InputEvents, 'focus' | 'blur' | 'visibility'>;

/** Touch, pointer and keys for a direct display. It keeps the process alive until it, or its swapchain, closes. */
export class Input extends Resource<DirectInputEvents> {
  readonly #user: SeatUser;

  /** @internal */
  constructor(display: InputDisplay) {
    super();
    const translator = new Translator((event) => {
      soon(() => !this.closed && (this as EventEmitter).emit(event.type, event));
    }, 'kernel');
    this.#user = {
      display,
      take(raw) {
        translator.take(raw, toHrtime(raw.time)!);
        warnOfOverflow(raw);
      },
    };
  }

  /** @internal */
  open(): Promise<void> {
    return seat.add(this.#user);
  }

  /** @internal */
  protected async free(deadline: number): Promise<void> {
    await awaitFreed(
      'input',
      seat.remove(this.#user).then(() => true),
      deadline,
    );
  }
}
