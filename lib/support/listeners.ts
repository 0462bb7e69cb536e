import type { EventEmitter } from 'node:events';

/** Tells `follow` which of an emitter's events have listeners, whenever that may have changed. */
export function followListeners(emitter: EventEmitter, follow: (names: (string | symbol)[]) => void): void {
  const watch = (): void => {
    emitter.on('newListener', (added: string | symbol) => {
      follow([...emitter.eventNames(), added]);
    });
    emitter.on('removeListener', () => {
      follow(emitter.eventNames());
    });
  };
  watch();
  // With no name, this takes those two listeners away as well.
  const removeAll = emitter.removeAllListeners.bind(emitter);
  emitter.removeAllListeners = (...name) => {
    removeAll(...name);
    if (name.length === 0) watch();
    return emitter;
  };
}
