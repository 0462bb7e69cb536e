import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { resolve } from 'node:path';
import { messageOf, VulkanError } from '../errors';

// A socket's path can have 107 bytes, of which the folder's random end and the socket's name take these.
const LONGEST_PREFIX = 107 - 'XXXXXX/wayland'.length;

/** A private folder for a server's socket: in TMPDIR, unless that is too long a path or cannot be written. */
export function makeRuntimeFolder(): string {
  const problems: string[] = [];
  for (const parent of new Set([tmpdir(), '/tmp', process.env.XDG_RUNTIME_DIR ?? '/dev/shm'])) {
    const prefix = resolve(parent, 'vkpresent-display-');
    try {
      if (Buffer.byteLength(prefix) <= LONGEST_PREFIX) return mkdtempSync(prefix);
      problems.push(`${parent} is too long a path`);
    } catch (error) {
      problems.push(messageOf(error));
    }
  }
  throw new VulkanError(
    'ERR_VK_NO_DISPLAY',
    `There is no folder for the display's socket: ${problems.join('; ')}. Set TMPDIR to a short path that you can write to.`,
  );
}
