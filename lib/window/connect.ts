import { hasCode } from '../errors';
import * as check from '../support/checks';
import { withoutPasswords } from '../support/text';
import { NativeWindow, type WindowStyle } from './native-window';
import { displayOf, noDisplay, PLATFORMS, variableOf, type Platform } from './platform';

/** Makes a window, not yet shown, on the first display server that answers. */
export async function connect(
  given: { platform?: unknown; display?: unknown },
  width: number,
  height: number,
  style?: WindowStyle,
): Promise<NativeWindow> {
  const only = check.optional(given.platform, check.oneOf<Platform>, 'platform', PLATFORMS);
  const named = check.optional(given.display, check.string, 'display');
  if (named !== undefined && !only)
    throw new TypeError('Expected a platform together with display, but received none');
  // libwayland would print it.
  if (named && withoutPasswords(named) !== named) throw check.typeError("a display's name", 'display', named);
  const reasons: string[] = [];
  for (const platform of only ? [only] : PLATFORMS) {
    const display = named ?? displayOf(platform);
    try {
      if (display) return await NativeWindow.open({ platform, display, width, height, style });
      reasons.push(`${platform}: ${variableOf(platform)!} is not set`);
    } catch (error) {
      if (!hasCode(error, 'ERR_VK_NO_DISPLAY')) throw error;
      reasons.push(`${platform}: ${error.message}`);
    }
  }
  throw noDisplay(reasons);
}
