// Folders that only this user can enter, in a place such as /tmp where anybody can make one.
import { lstatSync, mkdtempSync, readdirSync } from 'node:fs';
import { join } from 'node:path';

const prefixOf = (name: string): string => `${name}-${process.geteuid?.() ?? 0}-`;

/** There may be several, since two processes may each have made one at the same moment. */
export function privateFolders(parent: string, name: string): string[] {
  return readdirSync(parent)
    .filter((entry) => entry.startsWith(prefixOf(name)))
    .map((entry) => join(parent, entry))
    .filter((path) => {
      const stats = lstatSync(path, { throwIfNoEntry: false });
      return stats?.isDirectory() && stats.uid === process.geteuid?.() && (stats.mode & 0o077) === 0;
    });
}

/** A new one's name ends at random, so that no other user can take it first. */
export function privateFolder(parent: string, name: string): string {
  return privateFolders(parent, name)[0] ?? mkdtempSync(join(parent, prefixOf(name)));
}
