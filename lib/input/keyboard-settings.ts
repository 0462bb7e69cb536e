// The user's language, and with no desktop to ask, the keyboard's layout.
import { readFile } from 'node:fs/promises';
import { parseEnv } from 'node:util';

/** For compose sequences. */
export const keyboardLocale = (): string =>
  ['LC_ALL', 'LC_CTYPE', 'LANG'].map((name) => process.env[name]).find(Boolean) ?? '';

/** XKB's model, layout, variant and options: from its own variables if they name a layout, and else the console's. */
export async function keyboardNames(): Promise<string[]> {
  const fields = ['MODEL', 'LAYOUT', 'VARIANT', 'OPTIONS'];
  if (process.env.XKB_DEFAULT_LAYOUT) return fields.map((name) => process.env[`XKB_DEFAULT_${name}`] ?? '');
  const settings = parseEnv(await readFile('/etc/default/keyboard', 'utf8').catch(() => ''));
  return fields.map((name) => settings[`XKB${name}`] ?? '');
}
