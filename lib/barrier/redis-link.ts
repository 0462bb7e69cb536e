import { createClient, ErrorReply } from '@redis/client';
import { messageOf } from '../errors';
import { printable } from '../support/text';
import { isMemberName } from './message';

const LEASE_MS = 2000;

type Client = ReturnType<typeof createClient>;

/** The server answered, and said no. */
export const isRefusal = (error: unknown): boolean => error instanceof ErrorReply;

/** The server's or the system's own words, without the password, which a server repeats if it does not know a command. */
export function explain(error: unknown, url: string): string {
  const { host, password } = new URL(url);
  let text = messageOf(error) || 'the connection failed';
  if (password) text = text.replaceAll(password, '***').replaceAll(decodeURIComponent(password), '***');
  return `Redis at ${host}: ${printable(text)}`;
}

/** One attempt at a connection to a group's server: its two clients, and the keys. It never reconnects. */
export class RedisLink {
  readonly #commands: Client;
  readonly #subscriber: Client;
  readonly #channel: string;

  constructor(
    url: string,
    group: string,
    private readonly name: string,
    onError: (error: unknown) => void,
  ) {
    // Channels belong to the whole server, so the database is part of the name.
    this.#channel = `vkpresent:barrier:${Number(new URL(url).pathname.slice(1))}:{${group}:}`;
    const connect = (): Client =>
      createClient({
        url,
        disableOfflineQueue: true,
        // Their handshake looks an IPv6 address up with its brackets on.
        maintNotifications: 'disabled',
        socket: { reconnectStrategy: false },
      }).on('error', onError) as unknown as Client;
    this.#commands = connect();
    this.#subscriber = connect();
  }

  async open(onMessage: (text: string) => void): Promise<void> {
    await Promise.all([this.#commands.connect(), this.#subscriber.connect()]);
    await this.#subscriber.subscribe([this.#channel, `${this.#channel}:${this.name}`], (text) => {
      if (text) onMessage(text);
    });
    // A server that lets us listen may still not let us speak.
    await this.publish('', this.name);
  }

  /** To one member, or to all. */
  async publish(text: string, to?: string): Promise<void> {
    await this.#commands.publish(to ? `${this.#channel}:${to}` : this.#channel, text);
  }

  /** Returns the others whose leases hold, of the roster and of those `known`. */
  async renewLease(known: readonly string[]): Promise<string[]> {
    const roster = `${this.#channel}:members`;
    const [, , , listed] = await Promise.all([
      this.#commands.sendCommand(['SET', this.#leaseOf(this.name), '1', 'PX', String(LEASE_MS)]),
      this.#commands.sAdd(roster, this.name),
      this.#commands.pExpire(roster, LEASE_MS * 2),
      this.#commands.sMembers(roster),
      this.#subscriber.ping(),
    ]);
    const others = [...new Set([...listed, ...known])].filter(
      (member) => member !== this.name && isMemberName(member),
    );
    if (others.length === 0) return [];
    const leases = await this.#commands.mGet(others.map((member) => this.#leaseOf(member)));
    const expired = others.filter((_, index) => leases[index] === null);
    if (expired.length > 0) await this.#commands.sRem(roster, expired);
    return others.filter((member) => !expired.includes(member));
  }

  async endLease(): Promise<void> {
    await this.#commands.del(this.#leaseOf(this.name));
  }

  close(): void {
    for (const client of [this.#commands, this.#subscriber]) if (client.isOpen) client.destroy();
  }

  #leaseOf(member: string): string {
    return `${this.#channel}:lease:${member}`;
  }
}
