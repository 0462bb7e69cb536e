import { printable } from '../support/text';

/** One line on standard error. It may quote a program or a file. */
export function say(message: string): void {
  console.error(printable(message));
}
