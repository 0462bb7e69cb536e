import type { RawInput } from '../native/input';
import { InputKind, ModifierBit } from '../native/numbers';
import type { AnyInput, Modifiers, PointerInput, TimedEvent } from './events';
import { codeOf, keyOf } from './keys';

interface Pointer {
  readonly pointerId: number;
  readonly pointerType: PointerInput['pointerType'];
  x: number;
  y: number;
  buttons: number;
}

/** By the DOM's number of a button, its bit in `buttons`. */
const BUTTON_BITS = [1, 4, 2, 8, 16];
/** By the key that sets it. */
const MODIFIER_BITS: Partial<Record<string, number>> = {
  Shift: ModifierBit.Shift,
  Control: ModifierBit.Control,
  Alt: ModifierBit.Alt,
  Meta: ModifierBit.Meta,
};

function modifiersOf(mask: number): Modifiers {
  const has = (key: string): boolean => (mask & MODIFIER_BITS[key]!) !== 0;
  return { shiftKey: has('Shift'), ctrlKey: has('Control'), altKey: has('Alt'), metaKey: has('Meta') };
}

/** Turns what a window system said into the DOM's events, so that each press gets one release. It does no I/O. */
export class Translator {
  readonly #mouse: Pointer = { pointerId: 1, pointerType: 'mouse', x: 0, y: 0, buttons: 0 };
  #inside = false;
  #arriving = false;
  readonly #touches = new Map<number, Pointer>();
  #lastPointerId = 1;
  /** What each held key meant when it went down, by its evdev code. */
  readonly #keys = new Map<number, string>();
  // Of the input in hand.
  #time!: TimedEvent;
  #modifiers = 0;

  constructor(
    private readonly emit: (event: AnyInput) => void,
    private readonly stampedBy: 'server' | 'kernel' = 'server',
  ) {}

  take(raw: RawInput, timeNs: bigint): void {
    const mouse = this.#mouse;
    this.#time = { timeNs, timeSource: raw.timeIsServers ? this.stampedBy : 'arrival' };
    this.#modifiers = raw.modifiers;
    switch (raw.kind) {
      case InputKind.Enter:
        this.#enter(raw);
        break;
      case InputKind.Move:
        this.#enter(raw);
        this.#move(mouse, raw);
        break;
      case InputKind.Nudge:
        // Raw motion comes without them.
        this.#modifiers = [...this.#keys.values()].reduce(
          (mask, key) => mask | (MODIFIER_BITS[key] ?? 0),
          raw.modifiers,
        );
        this.#pointer('pointermove', mouse, -1, raw.x, raw.y);
        break;
      case InputKind.Button:
        if (raw.down) this.#enter(raw);
        this.#button(raw.code, raw.down);
        break;
      case InputKind.Leave:
        this.#releaseButtons();
        if (this.#inside) this.#pointer('pointerleave', Object.assign(mouse, { x: raw.x, y: raw.y }));
        this.#inside = false;
        break;
      case InputKind.Wheel:
        this.emit({ type: 'wheel', x: mouse.x, y: mouse.y, deltaX: raw.x, deltaY: raw.y, ...this.#common() });
        break;
      case InputKind.Touch:
      case InputKind.TouchMove:
        this.#touch(raw);
        break;
      case InputKind.TouchCancel:
        // libinput cancels one finger, such as a palm, and a window system all of them.
        if (this.stampedBy === 'kernel') this.#endTouch(raw.code, 'pointercancel');
        else this.#cancelTouches();
        break;
      case InputKind.Key:
        this.#key(raw);
        break;
      case InputKind.Text:
        this.#text(raw.text);
        break;
      case InputKind.Focus:
        if (!raw.down) this.#releaseAll();
        this.emit({ type: raw.down ? 'focus' : 'blur', ...this.#time });
        break;
      case InputKind.Visible:
        this.emit({ type: 'visibility', visible: raw.down, ...this.#time });
        break;
      case InputKind.Overflow:
        this.#releaseAll();
        break;
      case InputKind.Device:
    }
  }

  #common(): TimedEvent & Modifiers {
    return { ...modifiersOf(this.#modifiers), ...this.#time };
  }

  #pointer(type: PointerInput['type'], pointer: Pointer, button = -1, movementX = 0, movementY = 0): void {
    this.emit({ type, ...pointer, movementX, movementY, button, ...this.#common() });
  }

  /** A pointer that was over the window before anybody listened enters with its first event. */
  #enter({ x, y }: RawInput): void {
    if (this.#inside) return;
    this.#inside = true;
    this.#pointer('pointerenter', Object.assign(this.#mouse, { x, y }));
    // The move that brought it is still to be told.
    this.#arriving = true;
  }

  #move(pointer: Pointer, { x, y }: RawInput): void {
    const [byX, byY] = [x - pointer.x, y - pointer.y];
    if (byX !== 0 || byY !== 0 || this.#arriving)
      this.#pointer('pointermove', Object.assign(pointer, { x, y }), -1, byX, byY);
    this.#arriving = false;
  }

  #button(button: number, down: boolean): void {
    const bit = BUTTON_BITS[button]!;
    if (down === ((this.#mouse.buttons & bit) !== 0)) return;
    this.#mouse.buttons ^= bit;
    this.#pointer(down ? 'pointerdown' : 'pointerup', this.#mouse, button);
  }

  #touch(raw: RawInput): void {
    const known = this.#touches.get(raw.code);
    if (raw.kind === InputKind.TouchMove) {
      if (known) this.#move(known, raw);
      return;
    }
    this.#endTouch(raw.code, 'pointerup');
    if (!raw.down) return;
    const touch: Pointer = {
      pointerId: ++this.#lastPointerId,
      pointerType: 'touch',
      x: raw.x,
      y: raw.y,
      buttons: 1,
    };
    this.#touches.set(raw.code, touch);
    this.#pointer('pointerenter', touch);
    this.#pointer('pointerdown', touch, 0);
  }

  #endTouch(id: number, type: 'pointerup' | 'pointercancel'): void {
    const touch = this.#touches.get(id);
    if (!touch) return;
    this.#touches.delete(id);
    touch.buttons = 0;
    this.#pointer(type, touch, type === 'pointerup' ? 0 : -1);
    this.#pointer('pointerleave', touch);
  }

  #key({ code: evdev, down, repeat, keysym, character, text }: RawInput): void {
    const code = codeOf(evdev);
    const key = keyOf(keysym, character, code);
    const before = this.#keys.get(evdev);
    if (down) this.#keys.set(evdev, key);
    // It went down before the window had the focus.
    else if (!this.#keys.delete(evdev)) return;

    // Window systems give the modifiers from before the event, and the DOM those from after it.
    const meaning = down ? key : before!;
    const bit = MODIFIER_BITS[meaning] ?? 0;
    this.#modifiers = [...this.#keys.values()].includes(meaning)
      ? this.#modifiers | bit
      : this.#modifiers & ~bit;
    const common = this.#common();
    this.emit({
      type: down ? 'keydown' : 'keyup',
      key,
      code,
      repeat: repeat && before !== undefined,
      ...common,
    });
    const isShortcut = common.ctrlKey || common.altKey || common.metaKey;
    if (!isShortcut) this.#text(text);
  }

  #text(text: string): void {
    if (/^\P{Cc}+$/u.test(text)) this.emit({ type: 'text', text, ...this.#time });
  }

  #releaseButtons(): void {
    for (const button of BUTTON_BITS.keys()) this.#button(button, false);
  }

  #cancelTouches(): void {
    for (const id of this.#touches.keys()) this.#endTouch(id, 'pointercancel');
  }

  #releaseAll(): void {
    for (const [evdev, key] of this.#keys)
      this.emit({ type: 'keyup', key, code: codeOf(evdev), repeat: false, ...this.#common() });
    this.#keys.clear();
    this.#releaseButtons();
    this.#cancelTouches();
  }
}
