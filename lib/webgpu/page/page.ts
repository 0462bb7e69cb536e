// The page around a canvas: a window's input as DOM events, which go to the canvas, its document and their view.
import type { EventEmitter } from 'node:events';
import type { KeyInput, PointerInput, TimedEvent, WheelInput } from '../../input/events';
import { performance } from '../../support/timers';
import type { Window } from '../../window/window';

/** The window's events that each of the DOM's comes from. */
const SOURCES: Partial<Record<string, string[]>> = {
  ...Object.fromEntries(
    'pointerdown pointerup pointerenter pointerleave pointercancel wheel keydown keyup focus blur'
      .split(' ')
      .map((name) => [name, [name]]),
  ),
  pointermove: ['pointermove', 'pointerdown', 'pointerup'],
  mousemove: ['pointermove'],
  mousedown: ['pointerdown'],
  mouseup: ['pointerup'],
  click: ['pointerup'],
  contextmenu: ['pointerdown'],
};

type Input = PointerInput | WheelInput | KeyInput | (TimedEvent & { type: 'focus' | 'blur' });

/** An event target that tells its page what is listened for, so that input without a listener costs nothing. */
export class PageNode extends EventTarget {
  readonly #page: Page;

  constructor(page: Page) {
    super();
    this.#page = page;
  }

  override addEventListener(...args: Parameters<EventTarget['addEventListener']>): void {
    super.addEventListener(...args);
    this.#page.want(args[0]);
  }
}

/** In the DOM, a button that changes while another is held makes a move. */
function typesOf(input: Input): string[] {
  if (!('pointerId' in input)) return [input.type];
  const { type, button, buttons, pointerType } = input;
  const isChord =
    type === 'pointerdown' ? (buttons & (buttons - 1)) !== 0 : type === 'pointerup' && buttons !== 0;
  const types: string[] = [isChord ? 'pointermove' : type];
  if (pointerType === 'mouse' && /down|up|move/.test(type)) types.push(type.replace('pointer', 'mouse'));
  if (type === 'pointerup' && button === 0) types.push('click');
  if (type === 'pointerdown' && button === 2) types.push('contextmenu');
  return types;
}

/** In CSS pixels. The canvas fills the page, so all kinds of position are the same. */
function fieldsOf(input: Input, scale: number): object {
  const timeStamp = performance.now() + Number(input.timeNs - process.hrtime.bigint()) / 1e6;
  if (!('x' in input)) return { ...input, timeStamp };
  const [x, y] = [input.x / scale, input.y / scale];
  const distances =
    input.type === 'wheel'
      ? { deltaX: input.deltaX / scale, deltaY: input.deltaY / scale, deltaZ: 0, deltaMode: 0 }
      : {
          movementX: input.movementX / scale,
          movementY: input.movementY / scale,
          isPrimary: input.pointerType === 'mouse',
        };
  return {
    ...input,
    timeStamp,
    x,
    y,
    clientX: x,
    clientY: y,
    pageX: x,
    pageY: y,
    offsetX: x,
    offsetY: y,
    ...distances,
  };
}

export class Page {
  readonly document = Object.assign(new PageNode(this), { pointerLockElement: null as object | null });
  /** What a browser calls `window`. */
  readonly view = new PageNode(this);
  canvas!: EventTarget;
  readonly #followed = new Set<string>();

  constructor(private readonly window: Window) {}

  want(type: string): void {
    for (const source of SOURCES[type] ?? []) {
      if (this.#followed.has(source)) continue;
      this.#followed.add(source);
      (this.window as EventEmitter).on(source, (input: Input) => {
        const fields = fieldsOf(input, this.window.scale);
        for (const each of typesOf(input)) this.bubble(each, fields);
      });
    }
  }

  bubble(type: string, fields: object = {}): void {
    const own = Object.getOwnPropertyDescriptors({ ...fields, type, target: this.canvas });
    const path = /^(pointerenter|pointerleave)$/.test(type)
      ? [this.canvas]
      : [this.canvas, this.document, this.view];
    for (const node of path) {
      // One for each, since an event target outside a browser knows of no parent.
      const event = Object.defineProperties(new Event(type, { bubbles: true, cancelable: true }), own);
      const propagation = { stopped: false };
      event.stopPropagation = () => (propagation.stopped = true);
      node.dispatchEvent(event);
      if (propagation.stopped) return;
    }
  }
}
