import type { CursorTheme } from '../native/addon';
import * as check from '../support/checks';

/** The names of CSS's cursors, and `'none'`. */
export type CursorName =
  | 'none'
  | 'default'
  | 'context-menu'
  | 'help'
  | 'pointer'
  | 'progress'
  | 'wait'
  | 'cell'
  | 'crosshair'
  | 'text'
  | 'vertical-text'
  | 'alias'
  | 'copy'
  | 'move'
  | 'no-drop'
  | 'not-allowed'
  | 'grab'
  | 'grabbing'
  | 'all-scroll'
  | 'zoom-in'
  | 'zoom-out'
  | 'col-resize'
  | 'row-resize'
  | 'n-resize'
  | 'e-resize'
  | 's-resize'
  | 'w-resize'
  | 'ne-resize'
  | 'nw-resize'
  | 'se-resize'
  | 'sw-resize'
  | 'ew-resize'
  | 'ns-resize'
  | 'nesw-resize'
  | 'nwse-resize'
  | 'auto';

/** X11's own cursors, which every theme has too: the name, the glyph in its font, and the CSS names that it stands in for. */
const CLASSIC: [name: string, glyph: number, standsFor: CursorName[]][] = [
  ['left_ptr', 68, ['default', 'auto', 'context-menu', 'alias', 'copy', 'zoom-in', 'zoom-out', 'none']],
  ['question_arrow', 92, ['help']],
  ['hand2', 60, ['pointer']],
  ['hand1', 58, ['grab']],
  ['watch', 150, ['wait', 'progress']],
  ['plus', 90, ['cell']],
  ['crosshair', 34, ['crosshair']],
  ['xterm', 152, ['text', 'vertical-text']],
  ['fleur', 52, ['move', 'grabbing', 'all-scroll']],
  ['circle', 24, ['not-allowed', 'no-drop']],
  ['sb_h_double_arrow', 108, ['ew-resize', 'col-resize']],
  ['sb_v_double_arrow', 116, ['ns-resize', 'row-resize']],
  ['top_side', 138, ['n-resize']],
  ['right_side', 96, ['e-resize']],
  ['bottom_side', 16, ['s-resize']],
  ['left_side', 70, ['w-resize']],
  ['top_right_corner', 136, ['ne-resize', 'nesw-resize']],
  ['top_left_corner', 134, ['nw-resize', 'nwse-resize']],
  ['bottom_right_corner', 14, ['se-resize']],
  ['bottom_left_corner', 12, ['sw-resize']],
];

/** @internal As Cursor in native/window/window.h. */
export function describeCursor(given: unknown): CursorTheme & { names: string[]; glyph: number } {
  const name = check.oneOf(
    given,
    'cursor',
    CLASSIC.flatMap(([, , standsFor]) => standsFor),
  );
  const [classic, glyph] = CLASSIC.find(([, , standsFor]) => standsFor.includes(name))!;
  const names = name === 'none' ? [] : [name, classic, 'left_ptr'];
  return { names, glyph, ...cursorTheme() };
}

/** @internal */
export function cursorTheme(): CursorTheme {
  const size = Number(process.env.XCURSOR_SIZE);
  return { theme: process.env.XCURSOR_THEME ?? '', size: size >= 8 && size <= 256 ? size : 24 };
}
