// A window's input as the DOM's events.
import type { KeyInput, PointerInput, TimedEvent, WheelInput } from '../../input/events';
import { performance } from '../../support/timers';
import { keyCodeOf } from './key-codes';

export type Input = PointerInput | WheelInput | KeyInput | (TimedEvent & { type: 'focus' | 'blur' });

export interface DomEvent {
  kind: 'Event' | 'FocusEvent' | 'KeyboardEvent' | 'MouseEvent' | 'PointerEvent' | 'WheelEvent';
  type: string;
  bubbles: boolean;
  fields: object;
}

const BUTTONS = ['pointerdown', 'pointerup'];
const from = (sources: string[], types: string): [string, string[]][] =>
  types.split(' ').map((type) => [type, sources]);

/** The window's events that each of the DOM's comes from. */
export const SOURCES: Partial<Record<string, string[]>> = Object.fromEntries([
  ...['pointercancel', 'wheel', 'keyup', 'focus', 'blur'].flatMap((name) => from([name], name)),
  ...from(['keydown'], 'keydown keypress'),
  ...from(['pointerenter'], 'pointerover pointerenter mouseover mouseenter'),
  ...from(['pointerleave'], 'pointerout pointerleave mouseout mouseleave'),
  ...from(BUTTONS, 'pointerdown pointerup mousedown mouseup click auxclick dblclick contextmenu'),
  ...from(['pointermove', ...BUTTONS], 'pointermove mousemove'),
]);

/** The types that have an `on…` property. */
export const HANDLED = [...Object.keys(SOURCES), 'resize'];

const DOUBLE_CLICK = { ns: 500_000_000n, pixels: 4 };

function kindOf(type: string): DomEvent['kind'] {
  if (type === 'wheel') return 'WheelEvent';
  if (type.startsWith('key')) return 'KeyboardEvent';
  if (type === 'focus' || type === 'blur') return 'FocusEvent';
  return /^(mouse|dbl)/.test(type) ? 'MouseEvent' : 'PointerEvent';
}

function pointerTypes({ type, button, buttons, pointerType }: PointerInput, clicks: number): string[] {
  const crossing = { pointerenter: ['pointerover'], pointerleave: ['pointerout'] }[type as string] ?? [];
  // In the DOM, a button that changes while another is held makes a move.
  const isChord =
    type === 'pointerdown' ? (buttons & (buttons - 1)) !== 0 : type === 'pointerup' && buttons !== 0;
  const types = [...crossing, isChord ? 'pointermove' : type];
  if (pointerType === 'mouse' && type !== 'pointercancel')
    types.push(...[...crossing, type].map((each) => each.replace('pointer', 'mouse')));
  if (type === 'pointerup') types.push(button === 0 ? 'click' : 'auxclick');
  if (type === 'pointerup' && button === 0 && clicks === 2) types.push('dblclick');
  if (type === 'pointerdown' && button === 2) types.push('contextmenu');
  return types;
}

/** In CSS pixels. The canvas fills the page, so all kinds of position are the same. */
function positionOf(input: PointerInput | WheelInput, scale: number): object {
  const [x, y] = [input.x / scale, input.y / scale];
  const names = ['client', 'page', 'offset', 'screen', 'layer'];
  return {
    x,
    y,
    ...Object.fromEntries(names.flatMap((name) => [[`${name}X`, x] as const, [`${name}Y`, y] as const])),
  };
}

export class DomInput {
  #lastPress: PointerInput | undefined;
  #clicks = 0;

  eventsOf(input: Input, scale: number): DomEvent[] {
    const common = {
      ...input,
      isTrusted: true,
      timeStamp: performance.now() + Number(input.timeNs - process.hrtime.bigint()) / 1e6,
    };
    return this.#partsOf(input, scale).map(([type, fields]) => ({
      kind: kindOf(type),
      type,
      bubbles: !/enter|leave/.test(type),
      fields: { ...common, ...fields, type },
    }));
  }

  #partsOf(input: Input, scale: number): [type: string, fields: object][] {
    if ('code' in input) {
      const { type, key, code, ctrlKey, metaKey } = input;
      const keyCode = keyCodeOf(key, code);
      const location = code.startsWith('Numpad')
        ? 3
        : /^(Shift|Control|Alt|Meta)/.test(code)
          ? code.endsWith('Left')
            ? 1
            : 2
          : 0;
      const own: [string, object] = [type, { keyCode, which: keyCode, charCode: 0, location }];
      const charCode = key === 'Enter' ? 13 : key.length === 1 ? key.charCodeAt(0) : 0;
      const types = type === 'keydown' && charCode > 0 && !ctrlKey && !metaKey;
      return types ? [own, ['keypress', { keyCode: charCode, which: charCode, charCode, location }]] : [own];
    }
    if (!('x' in input)) return [[input.type, {}]];
    const position = positionOf(input, scale);
    if (input.type === 'wheel') {
      const deltas = { deltaX: input.deltaX / scale, deltaY: input.deltaY / scale, deltaZ: 0, deltaMode: 0 };
      return [['wheel', { ...position, ...deltas, button: 0, buttons: 0 }]];
    }
    if (input.type === 'pointerdown') this.#count(input, scale);
    const fields = {
      ...position,
      movementX: input.movementX / scale,
      movementY: input.movementY / scale,
      isPrimary: input.pointerType === 'mouse',
      pressure: input.buttons ? 0.5 : 0,
      which: input.button + 1,
    };
    return pointerTypes(input, this.#clicks).map((type) => [
      type,
      type.startsWith('pointer')
        ? fields
        : { ...fields, button: Math.max(input.button, 0), detail: input.button < 0 ? 0 : this.#clicks },
    ]);
  }

  #count(press: PointerInput, scale: number): void {
    const last = this.#lastPress;
    const follows =
      last?.button === press.button &&
      press.timeNs - last.timeNs < DOUBLE_CLICK.ns &&
      Math.hypot(press.x - last.x, press.y - last.y) <= DOUBLE_CLICK.pixels * scale;
    this.#clicks = follows ? this.#clicks + 1 : 1;
    this.#lastPress = press;
  }
}
