import { setImmediate } from '../../support/timers';
import type { Page } from './page';
import { pending } from './pending';

function entryOf(target: Element, scale: number): object {
  const contentRect = target.getBoundingClientRect();
  const box = (factor: number): object[] => [
    { inlineSize: contentRect.width * factor, blockSize: contentRect.height * factor },
  ];
  return {
    target,
    contentRect,
    contentBoxSize: box(1),
    borderBoxSize: box(1),
    devicePixelContentBoxSize: box(scale).map(rounded),
  };
}

const rounded = (box: object): object =>
  Object.fromEntries(Object.entries(box).map(([name, size]) => [name, Math.round(size as number)]));

/** The class for one page. happy-dom's never calls back, since it has no layout. */
export function resizeObserverOf(page: Page): unknown {
  return class ResizeObserver {
    /** The size that each was last seen with. */
    readonly #seen = new Map<Element, string>();
    readonly #callback: (entries: object[], observer: unknown) => void;

    constructor(callback: (entries: object[], observer: unknown) => void) {
      this.#callback = callback;
    }

    observe(target: Element): void {
      this.#seen.set(target, '');
      page.view.addEventListener('resize', this.#look);
      setImmediate(this.#look);
      void pending.during(new Promise(setImmediate));
    }

    unobserve(target: Element): void {
      this.#seen.delete(target);
    }

    disconnect(): void {
      this.#seen.clear();
      page.view.removeEventListener('resize', this.#look);
    }

    readonly #look = (): void => {
      const entries = [];
      for (const [target, before] of this.#seen) {
        const size = [target.clientWidth, target.clientHeight, page.scale].join();
        this.#seen.set(target, size);
        if (size !== before) entries.push(entryOf(target, page.scale));
      }
      if (entries.length > 0) this.#callback(entries, this);
    };
  };
}
