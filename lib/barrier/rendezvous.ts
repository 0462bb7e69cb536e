// Where members on one machine find each other: a Unix socket each, in a folder that only their user
// can enter.
import { createHash } from 'node:crypto';
import { lstatSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { isMemberName } from './message';

// The longest path that a sockaddr_un holds.
const MAX_SOCKET_PATH = 107;

/** Removes a member's socket, and the pipe that version 0.1.0 keeps beside it. */
export function clearAway(socketPath: string): void {
  for (const path of [`${socketPath}+`, socketPath]) rmSync(path, { force: true });
}

export class Rendezvous {
  // Not TMPDIR or XDG_RUNTIME_DIR, which differ between one user's processes and would split a group.
  readonly #parent = process.env.VKPRESENT_BARRIER_DIR ?? '/tmp';
  readonly #uid = process.geteuid?.() ?? 0;
  readonly #folderPrefix = `vkpresent-barrier-${this.#uid}-`;
  readonly #socketPrefix: string;

  constructor(group: string) {
    this.#socketPrefix = `${createHash('sha256').update(group).digest('hex').slice(0, 16)}-`;
  }

  /** Where this member listens. The folder's name is random, so that no other user can take it first. */
  pathFor(member: string): string {
    const folder = this.#folders()[0] ?? mkdtempSync(join(this.#parent, this.#folderPrefix));
    const path = join(folder, this.#socketPrefix + member);
    if (Buffer.byteLength(path) >= MAX_SOCKET_PATH)
      throw new Error('VKPRESENT_BARRIER_DIR is too long for a Unix socket');
    return path;
  }

  /** The group's sockets by member, in every folder: two first members may each have made one. */
  sockets(): Map<string, string> {
    const found = new Map<string, string>();
    for (const folder of this.#folders()) {
      for (const name of readdirSync(folder)) {
        const member = name.slice(this.#socketPrefix.length);
        if (name.startsWith(this.#socketPrefix) && isMemberName(member))
          found.set(member, join(folder, name));
      }
    }
    return found;
  }

  #folders(): string[] {
    return readdirSync(this.#parent)
      .filter((name) => name.startsWith(this.#folderPrefix))
      .map((name) => join(this.#parent, name))
      .filter((path) => {
        const stats = lstatSync(path, { throwIfNoEntry: false });
        return stats?.isDirectory() && stats.uid === this.#uid && (stats.mode & 0o077) === 0;
      });
  }
}
