// A Unix socket for each member, in a folder that only its user can enter.
import { once } from 'node:events';
import { lstatSync, mkdtempSync, readdirSync, renameSync, rmSync } from 'node:fs';
import type { Server } from 'node:net';
import { join } from 'node:path';
import type { Rendezvous } from './system';

// The longest path that a sockaddr_un holds.
const MAX_SOCKET_PATH = 107;

export class UnixSockets implements Rendezvous {
  // Not TMPDIR or XDG_RUNTIME_DIR, which differ between one user's processes and would split a group.
  readonly #parent = process.env.VKPRESENT_BARRIER_DIR ?? '/tmp';
  readonly #uid = process.geteuid?.() ?? 0;
  readonly #folderPrefix = `vkpresent-barrier-${this.#uid}-`;
  readonly #socketPrefix: string;
  readonly #paths = new Map<string, string>();

  constructor(key: string) {
    this.#socketPrefix = `${key}-`;
  }

  async announce(member: string, server: Server): Promise<void> {
    // The folder's name is random, so that no other user can take it first.
    const folder = this.#folders()[0] ?? mkdtempSync(join(this.#parent, this.#folderPrefix));
    const path = join(folder, this.#socketPrefix + member);
    if (Buffer.byteLength(path) >= MAX_SOCKET_PATH)
      throw new Error('VKPRESENT_BARRIER_DIR is too long for a Unix socket');
    this.#paths.set(member, path);
    // It gets its real name only once it listens, so a socket that refuses is always a dead member's.
    await once(server.listen(`${path}~`), 'listening');
    renameSync(`${path}~`, path);
  }

  /** From every folder: two first members may each have made one. */
  addresses(): Map<string, string> {
    for (const folder of this.#folders()) {
      for (const name of readdirSync(folder)) {
        if (name.startsWith(this.#socketPrefix))
          this.#paths.set(name.slice(this.#socketPrefix.length), join(folder, name));
      }
    }
    return new Map(this.#paths);
  }

  clearAway(member: string): void {
    const socket = this.#paths.get(member);
    if (socket) rmSync(socket, { force: true });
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
