/** Mirrors Input::Kind in native/window/input.h. */
export enum InputKind {
  Move,
  /** A move during a pointer lock. */
  Nudge,
  Button,
  Enter,
  Leave,
  Wheel,
  Touch,
  TouchMove,
  TouchCancel,
  Key,
  Focus,
  Visible,
  /** Whatever came after the event before this has been dropped. */
  Overflow,
  /** Text that no key of its own brought. */
  Text,
}

export enum InputInterest {
  None,
  AllButMoves,
  All,
}

/** That header has each field's meaning. */
export interface RawInput {
  kind: InputKind;
  code: number;
  down: boolean;
  x: number;
  y: number;
  modifiers: number;
  repeat: boolean;
  keysym: number;
  character: number;
  text: string;
  time: number;
  timeIsServers: boolean;
}
