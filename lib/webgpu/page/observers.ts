import * as check from '../../support/checks';
import { setImmediate } from '../../support/timers';
import type { Page } from './page';
import { pending } from './pending';

function resizeEntryOf(target: Element, scale: number): object {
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

function intersectionEntryOf(target: Element, page: Page): object {
  const rect = target.getBoundingClientRect();
  const { width, height } = page.size;
  return {
    target,
    time: globalThis.performance.now(),
    isIntersecting: rect.width > 0,
    intersectionRatio: rect.width > 0 ? 1 : 0,
    boundingClientRect: rect,
    intersectionRect: rect,
    rootBounds: { x: 0, y: 0, left: 0, top: 0, right: width, bottom: height, width, height },
  };
}

/** The classes for one page. happy-dom's never call back, since it has no layout. */
export function observersOf(page: Page): object {
  const sizeOf = (target: Element): string => [target.clientWidth, target.clientHeight, page.scale].join();
  return {
    ResizeObserver: observerOf(page, sizeOf, (target) => resizeEntryOf(target, page.scale)),
    IntersectionObserver: observerOf(
      page,
      (target) => String(target.clientWidth > 0),
      (target) => intersectionEntryOf(target, page),
    ),
  };
}

/** It reports an element at first, and whenever its `stateOf` changes. */
function observerOf(
  page: Page,
  stateOf: (target: Element) => string,
  entryOf: (target: Element) => object,
): unknown {
  return class Observer {
    /** The state that each was last seen with. */
    readonly #seen = new Map<Element, string>();
    readonly #callback: (entries: object[], observer: unknown) => void;

    constructor(callback: (entries: object[], observer: unknown) => void) {
      if (typeof callback !== 'function') throw check.typeError('a function', 'callback', callback);
      this.#callback = callback;
    }

    observe(target: Element): void {
      if (typeof (target as Partial<Element> | null)?.getBoundingClientRect !== 'function')
        throw check.typeError('an element', 'target', target);
      this.#seen.set(target, '');
      page.view.addEventListener('resize', this.#look);
      page.layoutWatchers.add(this.#look);
      setImmediate(this.#look);
      void pending.during(new Promise(setImmediate));
    }

    unobserve(target: Element): void {
      this.#seen.delete(target);
      if (this.#seen.size === 0) this.disconnect();
    }

    disconnect(): void {
      this.#seen.clear();
      page.view.removeEventListener('resize', this.#look);
      page.layoutWatchers.delete(this.#look);
    }

    takeRecords(): object[] {
      return [];
    }

    readonly #look = (): void => {
      const entries = [];
      for (const [target, before] of this.#seen) {
        const state = stateOf(target);
        this.#seen.set(target, state);
        if (state !== before) entries.push(entryOf(target));
      }
      if (entries.length > 0) this.#callback(entries, this);
    };
  };
}
