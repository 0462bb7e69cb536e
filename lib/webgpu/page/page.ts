// What the two kinds of page have in common: a box that fills the screen, and its input.
import type { EventEmitter } from 'node:events';
import type { Size } from '../../support/size';
import type { CursorName } from '../../window/cursors';
import type { Window } from '../../window/window';
import { DomInput, SOURCES, type DomEvent, type Input } from './input';
import type { Site } from './site';

/** Where a page is shown. */
export interface Screen {
  readonly window: Window | null;
  /** In the frame's pixels. */
  readonly size: Size;
  /** What emits a window's input events. It is asked for only once the page wants some. */
  input(): EventEmitter | null;
}

/** Defines `on…` properties, each of which stands for one listener. */
export function handlersOf(target: EventTarget, types: readonly string[]): object {
  const members = {};
  for (const type of types) {
    let handler: unknown = null;
    const listener = (event: Event): void => {
      if (typeof handler === 'function' && Reflect.apply(handler, target, [event]) === false)
        event.preventDefault();
    };
    Object.defineProperty(members, `on${type}`, {
      configurable: true,
      get: () => handler,
      set(value: unknown) {
        handler = value;
        target.addEventListener(type, listener);
      },
    });
  }
  return members;
}

export abstract class Page {
  abstract readonly document: EventTarget;
  /** What a browser calls `window`. */
  abstract readonly view: EventTarget;
  /** The canvas from `openCanvas`. */
  abstract readonly canvas: EventTarget;
  /** The canvas that is on the screen, and gets its input. */
  protected shown: EventTarget | undefined;
  /** Called when an element may have come into the document, or left it. */
  readonly layoutWatchers = new Set<() => void>();
  #locked: EventTarget | null = null;
  readonly #followed = new Map<string, (input: Input) => void>();
  #isDetached = false;
  readonly #input = new DomInput();

  constructor(
    readonly screen: Screen,
    readonly site: Site,
  ) {}

  get scale(): number {
    return this.screen.window?.scale ?? 1;
  }

  /** In CSS pixels. */
  get size(): Size {
    const { width, height } = this.screen.size;
    return { width: width / this.scale, height: height / this.scale };
  }

  show(canvas: EventTarget): void {
    this.shown = canvas;
  }

  /** Starts to take the input that events of this type come from. */
  want(type: string): void {
    for (const source of SOURCES[type] ?? []) {
      if (this.#isDetached || this.#followed.has(source)) continue;
      const listener = (input: Input): void => {
        for (const event of this.#input.eventsOf(input, this.scale)) this.send(event);
      };
      this.#followed.set(source, listener);
      this.screen.input()?.on(source, listener);
    }
  }

  /** Takes no more input. The window may live on. */
  detach(): void {
    this.#isDetached = true;
    for (const [source, listener] of this.#followed) this.screen.input()?.off(source, listener);
  }

  /** What an element has that fills the page, while `fills` says that it does. */
  boxOf(element: EventTarget, fills: () => boolean): object {
    const size = (): Size => (fills() ? this.size : { width: 0, height: 0 });
    return {
      get clientWidth() {
        return size().width;
      },
      get clientHeight() {
        return size().height;
      },
      get offsetWidth() {
        return size().width;
      },
      get offsetHeight() {
        return size().height;
      },
      getBoundingClientRect() {
        const { width, height } = size();
        return { x: 0, y: 0, left: 0, top: 0, right: width, bottom: height, width, height };
      },
      requestPointerLock: () => this.#lock(element),
      exitPointerLock: () => void this.#lock(null),
    };
  }

  /** What the document has of the screen. */
  protected documentMembers(): object {
    const locked = (): EventTarget | null => this.#locked;
    return {
      hidden: false,
      get pointerLockElement() {
        return locked();
      },
      exitPointerLock: () => void this.#lock(null),
    };
  }

  /** As in CSS, a value that is not understood does nothing. */
  protected setCursor(name: string): void {
    this.screen.window?.setCursor((name || 'default') as CursorName).catch(() => undefined);
  }

  async #lock(element: EventTarget | null): Promise<void> {
    const done = await this.screen.window?.setPointerLock(element !== null).then(
      () => true,
      () => false,
    );
    if (done) this.#locked = element;
    this.document.dispatchEvent(new Event(done ? 'pointerlockchange' : 'pointerlockerror'));
  }

  /** Whether this global is one of a document's, which takes the place of another DOM's. */
  abstract isOfDom(name: string): boolean;

  /** When no code can reach it through the globals any more. */
  abstract discard(): void;

  /** To the canvas that is shown, and from there upwards. */
  abstract send(event: DomEvent): void;

  /** For `globalThis`: those that replace the runtime's, and those that are added where it has none. */
  abstract globals(): { replacing: object; missing: object; navigator: object };
}
