import { mkdtempSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { messageOf, throwIfExhausted, VulkanError } from '../errors';
import { privateFolder } from '../system/private-folders';

// A socket's path can have 107 bytes, of which our folders and the socket's name take at most these.
const LONGEST_PARENT = 107 - '/vkpresent-4294967295-XXXXXX/vkpresent-XXXXXX/wayland'.length;

/**
 * A process may keep a runtime folder's path in its environment for longer than the folder lasts. So where others can
 * write, as in /tmp, that is made inside one of this user's that stays, and nobody can take its name afterwards.
 */
function shelterIn(parent: string): string {
  if ((statSync(parent).mode & 0o022) === 0) return parent;
  const shelter = privateFolder(parent, 'vkpresent');
  // systemd-tmpfiles spares a file with the sticky bit, and so its folder.
  writeFileSync(join(shelter, 'keep'), '', { mode: 0o1600 });
  return shelter;
}

/** A private folder for a server's socket: under TMPDIR, unless that is too long a path or cannot be written. */
export function makeRuntimeFolder(): string {
  const problems: string[] = [];
  for (const given of new Set([tmpdir(), '/tmp', process.env.XDG_RUNTIME_DIR ?? '/dev/shm'])) {
    const parent = resolve(given);
    try {
      if (Buffer.byteLength(parent) <= LONGEST_PARENT)
        return mkdtempSync(join(shelterIn(parent), 'vkpresent-'));
      problems.push(`${parent} is too long a path`);
    } catch (error) {
      throwIfExhausted(error);
      problems.push(messageOf(error));
    }
  }
  throw new VulkanError(
    'ERR_VK_NO_DISPLAY',
    `There is no folder for the display's socket: ${problems.join('; ')}. Set TMPDIR to a short path that you can write to.`,
  );
}
