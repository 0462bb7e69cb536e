// Text that comes from a caller, a file, a URL or another program, on its way into a message.

// A URL's user and password, however badly they were escaped; the same without a scheme; and a password in a query.
const CREDENTIALS =
  /(?<=:\/\/?)(?:[^\s/:]*:.*|[^\s/]+)(?=@)|(?<=:)[^\s/:]+(?=@)|(?<=[?&]password=)[^\s&'"]+/gi;
// What steers a terminal, ends a line, or turns the text after it around.
const CONTROLS = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;
// CI services obey a line that starts with `::`, also after spaces, and `##[` or `##vso[` anywhere in one.
const CI_COMMANDS = /(?<=^\s*):(?=:[a-z][\w-]*[ :])|#(?=#\w*\[)/gi;

/** @internal */
export const withoutPasswords = (text: string): string => text.replace(CREDENTIALS, '***');

/** @internal One line that is safe to show. */
export function printable(text: string): string {
  return withoutPasswords(text.replace(CONTROLS, '?')).replace(CI_COMMANDS, '?');
}

/** @internal For a message that has line breaks of our own. What it quotes must be `printable` already. */
export const printableLines = (text: string): string => text.split('\n').map(printable).join('\n');

/** @internal JSON that is safe to show, and has the same value. */
export function printableJson(value: unknown): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return JSON.stringify(value).replace(CONTROLS, escape).replace(CI_COMMANDS, escape);
}

/** @internal docs/errors.md has each code. */
export function warn(
  code: 'LEAK' | 'FALLBACK' | 'VALIDATION' | 'BARRIER' | 'CANVAS' | 'INPUT_LOST' | 'PRODUCER' | 'REPORT',
  message: string,
): void {
  process.emitWarning(printable(message.replaceAll('\n', ' ')), { code: `VKPRESENT_${code}` });
}
