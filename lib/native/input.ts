import type { InputKind } from './numbers';

/** Input in native/window/input.h has each field's meaning. */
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
