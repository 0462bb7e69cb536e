// A Unix socket for each member, in a folder that only its user can enter.
import { once } from 'node:events';
import { readdirSync, rmSync, statSync } from 'node:fs';
import type { Server } from 'node:net';
import { join } from 'node:path';
import { privateFolder, privateFolders } from './private-folders';
import type { Rendezvous } from './system';

const FOLDER = 'vkpresent-barrier';
// The longest path that a sockaddr_un holds.
const MAX_SOCKET_PATH = 107;
// A socket also refuses in the moment between being bound and listening, so a young one may be a live member's.
const YOUNG_MS = 2000;

export class UnixSockets implements Rendezvous {
  // Not TMPDIR or XDG_RUNTIME_DIR, which differ between one user's processes and would split a group.
  readonly #parent = process.env.VKPRESENT_BARRIER_DIR ?? '/tmp';
  readonly #socketPrefix: string;
  readonly #paths = new Map<string, string>();
  #own: string | undefined;

  constructor(key: string) {
    this.#socketPrefix = `${key}-`;
  }

  async announce(member: string, server: Server): Promise<void> {
    const folder = privateFolder(this.#parent, FOLDER);
    const path = join(folder, this.#socketPrefix + member);
    if (Buffer.byteLength(path) >= MAX_SOCKET_PATH)
      throw new Error('VKPRESENT_BARRIER_DIR is too long for a Unix socket');
    this.#paths.set(member, path);
    this.#own = member;
    // systemd-tmpfiles spares a socket only under the name that it was bound to.
    await once(server.listen(path), 'listening');
  }

  /** From every folder: two first members may each have made one. */
  addresses(): Map<string, string> {
    for (const folder of privateFolders(this.#parent, FOLDER)) {
      for (const name of readdirSync(folder)) {
        if (name.startsWith(this.#socketPrefix))
          this.#paths.set(name.slice(this.#socketPrefix.length), join(folder, name));
      }
    }
    return new Map(this.#paths);
  }

  clearAway(member: string): void {
    const socket = this.#paths.get(member);
    const made = socket && statSync(socket, { throwIfNoEntry: false });
    if (made && (member === this.#own || Math.abs(Date.now() - made.mtimeMs) > YOUNG_MS))
      rmSync(socket, { force: true });
  }
}
