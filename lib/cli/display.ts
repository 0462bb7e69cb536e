import { hasCode } from '../errors';
import type { Size } from '../support/size';
import { system } from '../system';
import { startDisplay, type Display } from '../testing/display';
import { connect } from '../window/connect';
import { displayOf, PLATFORMS, type Platform } from '../window/platform';
import { choice, type Reader } from './arguments';
import { say } from './say';

/** Reads a kind of display, also by the name of the private server that gives it. */
export function platformChoice<Kind extends string>(
  kinds: readonly (Kind | Platform)[],
): Reader<Kind | Platform> {
  const servers = new Map<string, Platform>([
    ['weston', 'wayland'],
    ['xvfb', 'x11'],
  ]);
  return choice(kinds, (text) => servers.get(text));
}

async function answers(platform: Platform | undefined): Promise<boolean> {
  try {
    await (await connect({ platform }, 1, 1)).close();
    return true;
  } catch (error) {
    if (hasCode(error, 'ERR_VK_NO_DISPLAY')) return false;
    throw error;
  }
}

/** Starts a private display, and says so, unless the environment names one that answers. */
export async function ensureDisplay(platform?: Platform, size?: Size): Promise<Display | undefined> {
  const named = (platform ? [platform] : PLATFORMS).flatMap((each) => displayOf(each) ?? []);
  // Where there are no private displays, the caller gets the reason why the real one does not answer.
  if (system.notLinux !== undefined || (named.length > 0 && (await answers(platform)))) return undefined;
  const display = await startDisplay({
    platform,
    width: Math.max(size?.width ?? 0, 1920),
    height: Math.max(size?.height ?? 0, 1080),
  });
  const why = named.length > 0 ? `No display answers at ${named.join(' or ')}` : 'There is no display';
  say(`${why}, so this runs on a private ${display.platform === 'x11' ? 'Xvfb' : 'Weston'}.`);
  return display;
}
