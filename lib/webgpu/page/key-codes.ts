// KeyboardEvent.keyCode, which the web has retired and engines still read.

// prettier-ignore
const BY_KEY: Partial<Record<string, number>> = {
  Backspace: 8, Tab: 9, Clear: 12, Enter: 13, Shift: 16, Control: 17, Alt: 18, Pause: 19, CapsLock: 20, Escape: 27,
  ' ': 32, PageUp: 33, PageDown: 34, End: 35, Home: 36, ArrowLeft: 37, ArrowUp: 38, ArrowRight: 39, ArrowDown: 40,
  PrintScreen: 44, Insert: 45, Delete: 46, Meta: 91, ContextMenu: 93, NumLock: 144, ScrollLock: 145, AltGraph: 225,
};
// prettier-ignore
const BY_CODE: Partial<Record<string, number>> = {
  NumpadMultiply: 106, NumpadAdd: 107, NumpadSubtract: 109, NumpadDecimal: 110, NumpadDivide: 111, Semicolon: 186,
  Equal: 187, Comma: 188, Minus: 189, Period: 190, Slash: 191, Backquote: 192, BracketLeft: 219, Backslash: 220,
  BracketRight: 221, Quote: 222, IntlBackslash: 226,
};

/** A Latin letter has its own, and other characters have that of the key's place. */
export function keyCodeOf(key: string, code: string): number {
  if (/^[a-z]$/i.test(key)) return key.toUpperCase().charCodeAt(0);
  if (/^F\d+$/.test(key)) return 111 + Number(key.slice(1));
  if (/^(Key|Digit).$/.test(code)) return BY_KEY[key] ?? code.charCodeAt(code.length - 1);
  return BY_KEY[key] ?? BY_CODE[code] ?? (/^Numpad\d$/.test(code) ? 96 + Number(code.slice(6)) : 0);
}
