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
  /** Either Shift key. */
  readonly shiftKey: boolean;
  /** Either Control key. */
  readonly ctrlKey: boolean;
  /** The Alt key. */
  readonly altKey: boolean;
  /** The Windows or Super key. */
  readonly metaKey: boolean;
}

/** A mouse or a finger. Lengths are in the frame's pixels. */
export interface PointerInput extends TimedEvent, Modifiers {
  /** The event's name. */
  readonly type:
    'pointerdown' | 'pointerup' | 'pointermove' | 'pointerenter' | 'pointerleave' | 'pointercancel';
  /** During a drag it may be outside the window. During a lock it stays where it was. */
  readonly x: number;
  /** From the top, as `x` is from the left. */
  readonly y: number;
  /** Since this pointer's last move. */
  readonly movementX: number;
  /** Downwards, since this pointer's last move. */
  readonly movementY: number;
  /** The one that changed: 0 left, 1 middle, 2 right, 3 back, 4 forward, or -1 for none. */
  readonly button: number;
  /** Those that are held, as a sum: 1 left, 2 right, 4 middle, 8 back, 16 forward. */
  readonly buttons: number;
  /** 1 for the mouse, and a new one for each touch. */
  readonly pointerId: number;
  /** A touchpad counts as a mouse. */
  readonly pointerType: 'mouse' | 'touch';
}

/** A wheel or a touchpad's scrolling. */
export interface WheelInput extends TimedEvent, Modifiers {
  /** The event's name. */
  readonly type: 'wheel';
  /** Where the pointer is, in the frame's pixels from the left. */
  readonly x: number;
  /** Where the pointer is, in the frame's pixels from the top. */
  readonly y: number;
  /** In pixels, rightwards and downwards. One notch of a wheel is 120. */
  readonly deltaX: number;
  /** Downwards, in the same units as `deltaX`. */
  readonly deltaY: number;
}

/** A key that went down or up. */
export interface KeyInput extends TimedEvent, Modifiers {
  /** The event's name. */
  readonly type: 'keydown' | 'keyup';
  /** What it means in the user's layout, such as `'z'`, `'Enter'` or `'Dead'`. */
  readonly key: string;
  /** Where it is, by the US layout, such as `'KeyY'`. */
  readonly code: string;
  /** True if the key was already down, and repeats. */
  readonly repeat: boolean;
}

/** What was typed, after dead keys and compose. */
export interface TextInput extends TimedEvent {
  /** The event's name. */
  readonly type: 'text';
  /** The characters to insert. */
  readonly text: string;
}

/** The keyboard has come to the window, or gone. */
export interface FocusChange extends TimedEvent {
  /** `'focus'` when it has come, and `'blur'` when it has gone. */
  readonly type: 'focus' | 'blur';
}

/** The window system has said that none of the window can be seen, or that some can again. */
export interface VisibilityChange extends TimedEvent {
  /** The event's name. */
  readonly type: 'visibility';
  /** False while none of the window can be seen. */
  readonly visible: boolean;
}

/** The events of a window that are input. The window system is asked for them only once one has a listener. */
export interface InputEvents {
  /** Each button has its own, also while another is held. */
  pointerdown: [event: PointerInput];
  /** A button was released, or a finger was lifted. */
  pointerup: [event: PointerInput];
  /** Moves are merged while JavaScript is busy. */
  pointermove: [event: PointerInput];
  /** The pointer has come over the window. */
  pointerenter: [event: PointerInput];
  /** The pointer has left the window. */
  pointerleave: [event: PointerInput];
  /** The window system has taken a touch over. */
  pointercancel: [event: PointerInput];
  /** A wheel or a touchpad has scrolled. */
  wheel: [event: WheelInput];
  /** A key was pressed, or repeats. */
  keydown: [event: KeyInput];
  /** A key was released. */
  keyup: [event: KeyInput];
  /** It follows its `'keydown'`. */
  text: [event: TextInput];
  /** The keyboard has come to the window. */
  focus: [event: FocusChange];
  /** Every key and button that was held is released first. */
  blur: [event: FocusChange];
  /** The window has been hidden entirely, or can be seen again. */
  visibility: [event: VisibilityChange];
}

/** @internal */
export type AnyInput = InputEvents[keyof InputEvents][0];
