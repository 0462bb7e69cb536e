// Input events are plain objects, with the DOM's names and values.

/** What every input event has. */
export interface TimedEvent {
  /** When it happened, on the clock of `process.hrtime.bigint()`. */
  readonly timeNs: bigint;
  /** `'server'` is the display server's stamp, to the millisecond, and `'kernel'` a direct display's, to the microsecond. `'arrival'` is when the event reached this process. */
  readonly timeSource: 'server' | 'kernel' | 'arrival';
}

/** The modifier keys that are held. */
export interface Modifiers {
  readonly shiftKey: boolean;
  readonly ctrlKey: boolean;
  readonly altKey: boolean;
  readonly metaKey: boolean;
}

/** A mouse or a finger. Lengths are in the frame's pixels. */
export interface PointerInput extends TimedEvent, Modifiers {
  readonly type:
    'pointerdown' | 'pointerup' | 'pointermove' | 'pointerenter' | 'pointerleave' | 'pointercancel';
  /** During a drag it may be outside the window. During a lock it stays where it was. */
  readonly x: number;
  readonly y: number;
  /** Since this pointer's last move. */
  readonly movementX: number;
  readonly movementY: number;
  /** The one that changed: 0 left, 1 middle, 2 right, 3 back, 4 forward, or -1 for none. */
  readonly button: number;
  /** Those that are held, as a sum: 1 left, 2 right, 4 middle, 8 back, 16 forward. */
  readonly buttons: number;
  /** 1 for the mouse, and a new one for each touch. */
  readonly pointerId: number;
  readonly pointerType: 'mouse' | 'touch';
}

/** A wheel or a touchpad's scrolling. */
export interface WheelInput extends TimedEvent, Modifiers {
  readonly type: 'wheel';
  readonly x: number;
  readonly y: number;
  /** In pixels, rightwards and downwards. One notch of a wheel is 120. */
  readonly deltaX: number;
  readonly deltaY: number;
}

/** A key that went down or up. */
export interface KeyInput extends TimedEvent, Modifiers {
  readonly type: 'keydown' | 'keyup';
  /** What it means in the user's layout, such as `'z'`, `'Enter'` or `'Dead'`. */
  readonly key: string;
  /** Where it is, by the US layout, such as `'KeyY'`. */
  readonly code: string;
  readonly repeat: boolean;
}

/** What was typed, after dead keys and compose. */
export interface TextInput extends TimedEvent {
  readonly type: 'text';
  readonly text: string;
}

/** The keyboard has come to the window, or gone. */
export interface FocusChange extends TimedEvent {
  readonly type: 'focus' | 'blur';
}

/** The window system has said that none of the window can be seen, or that some can again. */
export interface VisibilityChange extends TimedEvent {
  readonly type: 'visibility';
  readonly visible: boolean;
}

/** The events of a window that are input. The window system is asked for them only once one has a listener. */
export interface InputEvents {
  /** Each button has its own, also while another is held. */
  pointerdown: [event: PointerInput];
  pointerup: [event: PointerInput];
  /** Moves are merged while JavaScript is busy. */
  pointermove: [event: PointerInput];
  pointerenter: [event: PointerInput];
  pointerleave: [event: PointerInput];
  /** The window system has taken a touch over. */
  pointercancel: [event: PointerInput];
  wheel: [event: WheelInput];
  keydown: [event: KeyInput];
  keyup: [event: KeyInput];
  /** It follows its `'keydown'`. */
  text: [event: TextInput];
  focus: [event: FocusChange];
  /** Every key and button that was held is released first. */
  blur: [event: FocusChange];
  visibility: [event: VisibilityChange];
}

/** @internal */
export type AnyInput = InputEvents[keyof InputEvents][0];
