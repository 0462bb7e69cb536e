import { join } from 'node:path';
import { VulkanError } from '../errors';

/** A window system. */
export type Platform = 'wayland' | 'x11';

/** The kind of surface that a swapchain presents to. */
export type SurfaceKind = Platform | 'headless';

/** Which display server to use. */
export interface DisplayOptions {
  /** Default: Wayland if it answers, else X11. */
  platform?: Platform;
  /** A Wayland socket's name or path, or an X11 display such as `':0'`. Needs `platform`. Default: the environment's. */
  display?: string;
}

/** @internal */
export const PLATFORMS: readonly Platform[] = ['wayland', 'x11'];

/** @internal */
export const VARIABLES = { wayland: 'WAYLAND_DISPLAY', x11: 'DISPLAY' } as const;

/** @internal The display that the environment names for a platform, if any. */
export function displayOf(platform: Platform): string | undefined {
  const display = process.env[VARIABLES[platform]];
  return display === '' ? undefined : display;
}

/** @internal In a worker and under Jest, `process.env` is a copy that libwayland cannot see, so it gets a whole path. */
export function addressOf(platform: Platform, display: string): string {
  const folder = process.env.XDG_RUNTIME_DIR;
  return platform === 'wayland' && folder && /^[^/]/.test(display) ? join(folder, display) : display;
}

/** @internal */
export function noDisplay(reasons: readonly string[]): VulkanError {
  return new VulkanError(
    'ERR_VK_NO_DISPLAY',
    `There is no display to use.${reasons.map((reason) => `\n  ${reason}`).join('')}\nWithout a screen, start one with \`npx vkpresent run -- COMMAND\` or startDisplay() of vkpresent/testing.`,
  );
}
