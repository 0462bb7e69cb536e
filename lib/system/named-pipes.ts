// A named pipe for each member, and a file that names it in the user's own folder. Other users can open
// such a pipe only to read, and a member sends nothing to a peer that has not spoken.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import type { Server } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import type { Rendezvous } from './system';

const pipeOf = (id: string): string => `\\\\.\\pipe\\vkpresent-barrier-${id}`;

export class NamedPipes implements Rendezvous {
  // Not TEMP or LOCALAPPDATA, which may differ between one user's processes and would split a group.
  readonly #folder = join(
    process.env.VKPRESENT_BARRIER_DIR ?? join(userInfo().homedir, 'AppData/Local'),
    'vkpresent-barrier',
  );

  constructor(private readonly key: string) {}

  async announce(member: string, server: Server): Promise<void> {
    // Random, so that no other user can take it first.
    const id = randomUUID();
    await once(server.listen(pipeOf(id)), 'listening');
    mkdirSync(this.#folder, { recursive: true });
    writeFileSync(join(this.#folder, this.#fileOf(member, id)), '');
  }

  addresses(): Map<string, string> {
    return new Map(this.#entries().map(({ member, id }) => [member, pipeOf(id)]));
  }

  clearAway(gone: string): void {
    try {
      for (const { member, id } of this.#entries())
        if (member === gone) rmSync(join(this.#folder, this.#fileOf(member, id)), { force: true });
    } catch {
      // Windows refuses while another member is removing it, or a scanner has it open. The next newcomer tries again.
    }
  }

  #fileOf(member: string, id: string): string {
    return `${this.key}-${member}-${id}`;
  }

  #entries(): { member: string; id: string }[] {
    const form = new RegExp(`^${this.key}-(.+)-([\\da-f-]{36})$`);
    return readdirSync(this.#folder).flatMap((name) => {
      const [, member, id] = form.exec(name) ?? [];
      return member && id ? { member, id } : [];
    });
  }
}
