import { limits } from '../limits';
import { call, request, toHrtime } from '../native/channel';
import type { RawInput } from '../native/input';
import { InputInterest, InputKind } from '../native/numbers';
import { warn } from '../support/text';
import type { AnyInput, InputEvents } from './events';
import { keyboardLocale } from './keyboard-settings';
import { Translator } from './translator';

const NAMES: readonly (string | symbol)[] = [
  'pointerdown',
  'pointerup',
  'pointermove',
  'pointerenter',
  'pointerleave',
  'pointercancel',
  'wheel',
  'keydown',
  'keyup',
  'text',
  'focus',
  'blur',
  'visibility',
] satisfies (keyof InputEvents)[];

export function warnOfOverflow({ kind }: RawInput): void {
  if (kind === InputKind.Overflow)
    warn(
      'INPUT_LOST',
      `More than ${limits.queuedInputs} input events came while JavaScript was busy, and the rest were dropped.`,
    );
}

export interface InputOwner {
  /** The addon's window, while it is open. */
  id(): number | undefined;
  emit(event: AnyInput): void;
  /** Hears what input is without, and why. */
  lacks(what: string, why: string): void;
}

/** Asks a window for as much input as has listeners, and fetches it. */
export class WindowInput {
  readonly #translator = new Translator((event) => {
    this.owner.emit(event);
  });
  #interest = InputInterest.None;

  constructor(private readonly owner: InputOwner) {}

  /** `names` are the events that have listeners. After the first, keys and buttons are followed for good. */
  follow(names: readonly (string | symbol)[]): void {
    const [id, before] = [this.owner.id(), this.#interest];
    if (id === undefined || (before === InputInterest.None && !names.some((name) => NAMES.includes(name))))
      return;
    this.#interest = names.includes('pointermove') ? InputInterest.All : InputInterest.AllButMoves;
    if (this.#interest !== before) call('setInputInterest', id, this.#interest);
    if (before === InputInterest.None) void this.#ask(id);
  }

  /** Hands over all that has arrived. */
  deliver(): void {
    const id = this.owner.id();
    if (id === undefined || this.#interest === InputInterest.None) return;
    for (const raw of call('takeInput', id)) {
      this.#translator.take(raw, toHrtime(raw.time)!);
      warnOfOverflow(raw);
    }
  }

  async #ask(id: number): Promise<void> {
    const lacking = await request('listenForInput', id, keyboardLocale()).catch((error: unknown) =>
      this.owner.id() === undefined ? '' : String(error),
    );
    const [forKeys, forPointer] = lacking.split('\n');
    if (forKeys) this.owner.lacks("keyboard layouts, and so `key` for characters, and 'text'", forKeys);
    if (forPointer) this.owner.lacks('touch, smooth scrolling and raw motion', forPointer);
  }
}
