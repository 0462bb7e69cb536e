import { hasCode, VulkanError } from '../errors';
import * as check from '../support/checks';
import { NativeWindow } from './native-window';

/** A window system. */
export type Platform = 'wayland' | 'x11';

/** Which display server to use. */
export interface DisplayOptions {
  /** Default: Wayland if it answers, else X11. */
  platform?: Platform;
  /** A Wayland socket's name or path, or an X11 display such as `':0'`. Needs `platform`. Default: the environment's. */
  display?: string;
}

/** @internal */
export const PLATFORMS: readonly Platform[] = ['wayland', 'x11'];

const VARIABLES = { wayland: 'WAYLAND_DISPLAY', x11: 'DISPLAY' } as const;

/** @internal The display that the environment names for a platform, if any. */
export function displayOf(platform: Platform): string | undefined {
  const display = process.env[VARIABLES[platform]];
  return display === '' ? undefined : display;
}

/** @internal */
export function noDisplay(reasons: readonly string[]): VulkanError {
  return new VulkanError(
    'ERR_VK_NO_DISPLAY',
    `There is no display to use.${reasons.map((reason) => `\n  ${reason}`).join('')}\nWithout a screen, start one with \`vkpresent run -- COMMAND\` or startDisplay() of vkpresent/testing.`,
  );
}

/** @internal Makes a window, not yet shown, on the first display server that answers. */
export async function connect(
  given: { platform?: unknown; display?: unknown },
  width: number,
  height: number,
): Promise<NativeWindow> {
  const only = check.optional(given.platform, check.oneOf<Platform>, 'platform', PLATFORMS);
  const named = check.optional(given.display, check.string, 'display');
  if (named !== undefined && !only)
    throw new TypeError('Expected a platform together with display, but received none');
  const reasons: string[] = [];
  for (const platform of only ? [only] : PLATFORMS) {
    const display = named ?? displayOf(platform);
    try {
      if (display) return await NativeWindow.open({ platform, display, width, height });
      reasons.push(`${platform}: ${VARIABLES[platform]} is not set`);
    } catch (error) {
      if (!hasCode(error, 'ERR_VK_NO_DISPLAY')) throw error;
      reasons.push(`${platform}: ${error.message}`);
    }
  }
  throw noDisplay(reasons);
}
