import { limits } from '../limits';
import { call, request, toHrtime } from '../native/channel';
import { InputInterest, InputKind } from '../native/input';
import type { AnyInput, InputEvents } from './events';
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

export interface InputOwner {
  /** The addon's window, while it is open. */
  id(): number | undefined;
  emit(event: AnyInput): void;
  /** Hears what input is without, and why. */
  lacks(what: string, why: string): void;
}

/** Asks a window for as much input as has listeners, and fetches it. */
export class WindowInput {
  #translator: Translator | undefined;
  #interest = InputInterest.None;
  #asked = false;

  constructor(private readonly owner: InputOwner) {}

  /** `names` are the events that have listeners. */
  follow(names: readonly (string | symbol)[]): void {
    const id = this.owner.id();
    let interest = names.some((name) => NAMES.includes(name))
      ? InputInterest.AllButMoves
      : InputInterest.None;
    if (names.includes('pointermove')) interest = InputInterest.All;
    if (id === undefined || interest === this.#interest) return;
    call('setInputInterest', id, (this.#interest = interest));
    // What is released while nobody listens is never heard of.
    this.#translator =
      interest === InputInterest.None
        ? undefined
        : (this.#translator ??
          new Translator((event) => {
            this.owner.emit(event);
          }));
    if (!this.#asked) void this.#ask(id);
  }

  /** Hands over all that has arrived. */
  deliver(): void {
    const id = this.#translator && this.owner.id();
    if (id === undefined) return;
    for (const raw of call('takeInput', id)) {
      this.#translator!.take(raw, toHrtime(raw.time)!);
      if (raw.kind === InputKind.Overflow) {
        process.emitWarning(
          `More than ${limits.queuedInputs} input events came while JavaScript was busy, and the rest were dropped.`,
          { code: 'VKPRESENT_INPUT_LOST' },
        );
      }
    }
  }

  async #ask(id: number): Promise<void> {
    this.#asked = true;
    const locale = ['LC_ALL', 'LC_CTYPE', 'LANG'].map((name) => process.env[name]).find(Boolean) ?? '';
    const lacking = await request('listenForInput', id, locale).catch((error: unknown) =>
      this.owner.id() === undefined ? '' : String(error),
    );
    const [forKeys, forPointer] = lacking.split('\n');
    if (forKeys) this.owner.lacks("keyboard layouts, and so `key` for characters, and 'text'", forKeys);
    if (forPointer) this.owner.lacks('touch and smooth scrolling', forPointer);
  }
}
