// Gives what the machine's input devices say to the right direct display, in its frame's pixels. It does no I/O.
import type { RawInput } from '../native/input';
import { InputKind } from '../native/numbers';
import type { Rotation, Size } from '../support/size';

/** A direct display that takes input. */
export interface InputDisplay {
  readonly connector: string | null;
  readonly name: string;
  readonly rotation: Rotation;
  /** Of its frames. */
  readonly size: Size;
}

interface Point {
  x: number;
  y: number;
}

/** From a position on the panel, which runs from 0 to 1. */
function inFrame({ x, y }: Point, { rotation, size }: InputDisplay): Point {
  const [across, down] = { 0: [x, y], 90: [y, 1 - x], 180: [1 - x, 1 - y], 270: [1 - y, x] }[rotation];
  return within({ x: across! * size.width, y: down! * size.height }, size);
}

function within({ x, y }: Point, { width, height }: Size): Point {
  return { x: Math.min(Math.max(x, 0), width - 1), y: Math.min(Math.max(y, 0), height - 1) };
}

export class Router {
  #pointer: (Point & { on: InputDisplay }) | undefined;
  /** Where each button last went down, which is also where it comes up. */
  readonly #pressed = new Map<number, InputDisplay>();

  /** `displays` are in the order in which their input was opened. The first has the keyboard, and all that udev ties to none. */
  route(raw: RawInput, displays: readonly InputDisplay[]): [InputDisplay, RawInput] | undefined {
    const [first] = displays;
    if (!first) return undefined;
    if (raw.kind === InputKind.Key) return [first, raw];
    const tied = raw.text
      ? displays.find(({ connector, name }) => (connector ?? name).toLowerCase() === raw.text.toLowerCase())
      : first;
    if (!tied) return undefined;
    if ([InputKind.Touch, InputKind.TouchMove, InputKind.TouchCancel].includes(raw.kind))
      return [tied, { ...raw, ...inFrame(raw, tied) }];

    if (raw.kind === InputKind.Move) this.#pointer = { on: tied, ...inFrame(raw, tied) };
    if (!this.#pointer || !displays.includes(this.#pointer.on))
      this.#pointer = { on: first, x: first.size.width / 2, y: first.size.height / 2 };
    const { on, x, y } = this.#pointer;
    if (raw.kind === InputKind.Button && !raw.down) return [this.#pressed.get(raw.code) ?? on, raw];
    if (raw.kind === InputKind.Button) this.#pressed.set(raw.code, on);
    if (raw.kind !== InputKind.Nudge) return [on, raw.kind === InputKind.Wheel ? raw : { ...raw, x, y }];
    // A mouse lies on the desk, so it is not turned with the panel.
    const moved = within({ x: x + raw.x, y: y + raw.y }, on.size);
    this.#pointer = { on, ...moved };
    return [on, { ...raw, ...moved, kind: InputKind.Move }];
  }
}
