import { startDisplay, type Display } from '../testing/display';
import { displayOf, PLATFORMS, type Platform } from '../window/platform';

/** Starts a private display, and says so, if the environment names none. */
export async function ensureDisplay(
  platform?: Platform,
  size?: { width: number; height: number },
): Promise<Display | undefined> {
  if ((platform ? [platform] : PLATFORMS).some(displayOf)) return undefined;
  const display = await startDisplay({
    platform,
    width: Math.max(size?.width ?? 0, 1920),
    height: Math.max(size?.height ?? 0, 1080),
  });
  console.error(
    `There is no display, so this runs on a private ${display.platform === 'x11' ? 'Xvfb' : 'Weston'}.`,
  );
  return display;
}
