// The DOM's names for keys.

/** Runs of names, each from a first number on. A dash is a number without a name. */
function tableOf(runs: [first: number, names: string][]): Map<number, string> {
  const entries = runs.flatMap(([first, names]) =>
    names.split(' ').map((name, index) => [first + index, name] as const),
  );
  return new Map(entries.filter(([, name]) => name !== '-'));
}

const each = (prefix: string, suffixes: string): string => suffixes.replace(/\S/g, `${prefix}$& `).trim();
const functionKeys = (first: number, last: number): string =>
  Array.from({ length: last - first + 1 }, (_, index) => `F${first + index}`).join(' ');

/** By evdev's key code. */
const CODES = tableOf([
  [1, `Escape ${each('Digit', '1234567890')} Minus Equal Backspace Tab`],
  [16, `${each('Key', 'QWERTYUIOP')} BracketLeft BracketRight Enter ControlLeft`],
  [30, `${each('Key', 'ASDFGHJKL')} Semicolon Quote Backquote ShiftLeft Backslash`],
  [44, `${each('Key', 'ZXCVBNM')} Comma Period Slash ShiftRight NumpadMultiply AltLeft Space CapsLock`],
  [59, `${functionKeys(1, 10)} NumLock ScrollLock`],
  [
    71,
    `${each('Numpad', '789')} NumpadSubtract ${each('Numpad', '456')} NumpadAdd ${each('Numpad', '1230')} NumpadDecimal`,
  ],
  [
    85,
    'Lang5 IntlBackslash F11 F12 IntlRo Lang3 Lang4 Convert KanaMode NonConvert - NumpadEnter ControlRight',
  ],
  [98, 'NumpadDivide PrintScreen AltRight - Home ArrowUp PageUp ArrowLeft ArrowRight End ArrowDown PageDown'],
  [110, 'Insert Delete - AudioVolumeMute AudioVolumeDown AudioVolumeUp Power NumpadEqual - Pause'],
  [121, 'NumpadComma Lang1 Lang2 IntlYen MetaLeft MetaRight ContextMenu'],
  [158, 'BrowserBack BrowserForward - Eject - MediaTrackNext MediaPlayPause MediaTrackPrevious MediaStop'],
  [183, functionKeys(13, 24)],
]);

const NAVIGATION = 'Home ArrowLeft ArrowUp ArrowRight ArrowDown PageUp PageDown End Clear';

/** By keysym. */
const KEYS = tableOf([
  [0xfe03, 'AltGraph - - - - GroupNext - GroupPrevious'],
  [0xfe20, 'Tab'],
  [0xfe50, Array<string>(0x44).fill('Dead').join(' ')],
  [0xff08, 'Backspace Tab - Clear - Enter'],
  [0xff13, 'Pause ScrollLock PrintScreen'],
  [0xff1b, 'Escape'],
  [
    0xff20,
    'Compose KanjiMode NonConvert Convert Romaji Hiragana Katakana HiraganaKatakana Zenkaku Hankaku ZenkakuHankaku',
  ],
  [0xff31, 'HangulMode - - HanjaMode'],
  [0xff50, NAVIGATION],
  [0xff60, 'Select PrintScreen Execute Insert - Undo Redo ContextMenu Find Cancel Help Pause'],
  [0xff7e, 'ModeChange NumLock'],
  [0xff89, 'Tab - - - Enter'],
  [0xff95, `${NAVIGATION} Insert Delete`],
  [0xffbe, functionKeys(1, 24)],
  [0xffe1, 'Shift Shift Control Control CapsLock CapsLock Alt Alt Alt Alt Meta Meta Hyper Hyper'],
  [0xffff, 'Delete'],
  [
    0x1008ff11,
    'AudioVolumeDown AudioVolumeMute AudioVolumeUp MediaPlay MediaStop MediaTrackPrevious MediaTrackNext',
  ],
  [0x1008ff26, 'BrowserBack BrowserForward'],
]);

export function codeOf(evdev: number): string {
  return CODES.get(evdev) ?? 'Unidentified';
}

/** With no layout to go by, the keysym is 0. A key then has a meaning only where that is the same in every layout. */
export function keyOf(keysym: number, character: number, code: string): string {
  if (keysym !== 0)
    return KEYS.get(keysym) ?? (character >= 0x20 ? String.fromCodePoint(character) : 'Unidentified');
  const name = code.replace(/^(Shift|Control|Alt|Meta)(Left|Right)$/, '$1');
  if (code === 'Space') return ' ';
  return [...KEYS.values()].includes(name) ? name : 'Unidentified';
}
