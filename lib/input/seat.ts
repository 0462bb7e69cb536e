// The machine's input devices, through libinput. Only one reader can hold a keyboard, so all displays share this.
import { readdir } from 'node:fs/promises';
import { isatty } from 'node:tty';
import { VulkanError } from '../errors';
import { call, listen, newId, request, setBusy, stopListening, type Listener } from '../native/channel';
import type { RawInput } from '../native/input';
import { InputKind, ModifierBit } from '../native/numbers';
import { withDriverTimeout } from '../support/deadline';
import { warn } from '../support/text';
import { keyboardLocale, keyboardNames } from './keyboard-settings';
import { codeOf } from './keys';
import { Router, type InputDisplay } from './router';

export interface SeatUser {
  readonly display: InputDisplay;
  take(raw: RawInput): void;
}

// What a terminal takes for Ctrl-C, in any layout.
const isInterrupt = ({ kind, down, modifiers, code, character }: RawInput): boolean =>
  kind === InputKind.Key &&
  down &&
  (modifiers & ModifierBit.Control) !== 0 &&
  (character > 0 && character < 0x80 ? /c/i.test(String.fromCharCode(character)) : codeOf(code) === 'KeyC');

const forbidden = (paths: readonly string[]): string =>
  `This user has no permission to open ${paths.join(', ')}. Add it to the group input, and log in again.`;

class Seat implements Listener {
  readonly #users = new Set<SeatUser>();
  readonly #router = new Router();
  /** The addon's window, while there is a user. */
  #id: number | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();

  add(user: SeatUser): Promise<void> {
    return this.#inTurn(async () => {
      if (this.#id === undefined) await this.#open();
      this.#users.add(user);
    });
  }

  remove(user: SeatUser): Promise<void> {
    return this.#inTurn(async () => {
      this.#users.delete(user);
      if (this.#users.size === 0) await this.#close();
    });
  }

  onEvent(): void {
    this.deliver();
  }

  /** Hands over all that has arrived. */
  deliver(): void {
    if (this.#id === undefined) return;
    const users = [...this.#users];
    const displays = users.map(({ display }) => display);
    for (const raw of call('takeInput', this.#id)) {
      if (raw.kind === InputKind.Device) {
        if (!raw.down) warn('FALLBACK', `An input device is left out. ${forbidden([raw.text])}`);
      } else if (raw.kind === InputKind.Overflow) {
        for (const user of users) user.take(raw);
      } else {
        const [display, placed] = this.#router.route(raw, displays) ?? [];
        for (const user of users) if (user.display === display) user.take(placed!);
        // The console no longer sees the key. A service has no terminal, so that its public cannot stop it.
        if (isInterrupt(raw) && !raw.repeat && [0, 1, 2].some(isatty)) process.kill(process.pid, 'SIGINT');
      }
    }
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const turn = this.#lastTurn.then(work);
    this.#lastTurn = turn.catch(() => undefined);
    return turn;
  }

  async #open(): Promise<void> {
    const id = newId();
    const nodes = (await readdir('/dev/input').catch(() => [])).filter((name) => name.startsWith('event'));
    const lacks = await withDriverTimeout(
      'opening input devices',
      request('openSeat', id, keyboardLocale(), await keyboardNames()),
      () => request('closeWindow', id, false),
    );
    this.#id = id;
    listen(id, this);
    setBusy(this, true);
    const devices = call('takeInput', id).filter(({ kind }) => kind === InputKind.Device);
    const refused = devices.filter(({ down }) => !down).map(({ text }) => text);
    if (refused.length > 0 && refused.length === devices.length) {
      await withDriverTimeout('closing input devices', this.#close());
      throw new VulkanError('ERR_VK_UNSUPPORTED', forbidden(refused));
    }
    if (refused.length > 0) warn('FALLBACK', `Some input devices are left out. ${forbidden(refused)}`);
    if (devices.length === 0 && nodes.length > 0)
      warn(
        'FALLBACK',
        'udev knows none of the devices in /dev/input, so they give no input. Start udev, or give a container /run/udev.',
      );
    if (lacks)
      warn(
        'FALLBACK',
        `Input does without keyboard layouts, and so \`key\` for characters, and 'text'. ${lacks}`,
      );
  }

  async #close(): Promise<void> {
    const id = this.#id;
    if (id === undefined) return;
    this.#id = undefined;
    stopListening(id);
    setBusy(this, false);
    await request('closeWindow', id, false);
  }
}

export const seat = new Seat();
