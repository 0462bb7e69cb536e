import { join } from 'node:path';
import { VulkanError } from '../errors';
import { system } from '../system';

/** A window system. */
export type Platform = 'wayland' | 'x11' | 'win32';

/** The kind of surface that a swapchain presents to. */
export type SurfaceKind = Platform | 'headless' | 'display';

/** Which display server to use. */
export interface DisplayOptions {
  /** Default: Wayland if it answers, else X11; on Windows, Win32. */
  platform?: Platform;
  /** A Wayland socket's name or path, or an X11 display such as `':0'`. Needs `platform`. Default: the environment's. */
  display?: string;
}

/** @internal Those of this operating system, best first. */
export const PLATFORMS = Object.keys(system.windowSystems) as readonly Platform[];

/** @internal */
export const variableOf = (platform: Platform): string | undefined =>
  system.windowSystems[platform]?.variable;

/** @internal The display that the environment names for a platform, if any. */
export function displayOf(platform: Platform): string | undefined {
  const variable = variableOf(platform);
  const display = variable ? process.env[variable] : 'the desktop';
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
    `There is no display to use.${reasons.map((reason) => `\n  ${reason}`).join('')}\n${system.advice.display}`,
  );
}
