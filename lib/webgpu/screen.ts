import { EventEmitter } from 'node:events';
import type { Swapchain } from '../device/device-and-swapchain';
import { openInput } from '../device/open-input';
import { messageOf } from '../errors';
import { warn } from '../support/text';
import type { Window } from '../window/window';
import { SOURCES } from './page/input';
import type { Screen } from './page/page';

/** Stands for a direct display's input, which takes a moment to open. */
function directInput(swapchain: Swapchain): EventEmitter {
  const relay = new EventEmitter();
  openInput(swapchain).then(
    (input) => {
      for (const type of new Set(Object.values(SOURCES).flatMap((types) => types ?? [])))
        (input as EventEmitter).on(type, (event) => relay.emit(type, event));
    },
    (error: unknown) => {
      if (!swapchain.closed) warn('FALLBACK', `The canvas does without input. ${messageOf(error)}`);
    },
  );
  return relay;
}

export function screenOf(swapchain: Swapchain, window: Window | null, takesInput: boolean): Screen {
  let source = window as EventEmitter | null;
  return {
    window,
    size: window ?? swapchain,
    input: () =>
      takesInput ? (source ??= swapchain.surface === 'display' ? directInput(swapchain) : null) : null,
  };
}
