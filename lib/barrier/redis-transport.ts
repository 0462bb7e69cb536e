import { createClient } from '@redis/client';
import { messageOf } from '../errors';
import { within } from '../support/deadline';
import { printable } from '../support/text';
import { isMemberName, parseStatus, type Status } from './message';
import type { Transport, TransportListener } from './transport';

const BEAT_MS = 250;
const LEASE_MS = 2000;
const CONNECT_MS = 5000;
// Counted in beats and not by the clock, so that a process that was suspended does not blame the server.
const SILENT_BEATS = 4;
const FATAL_BEATS = 20;

type Client = ReturnType<typeof createClient>;

/** Statuses go over pub/sub, and each member holds a lease: a key that expires unless renewed. */
export class RedisTransport implements Transport {
  readonly #commands: Client;
  readonly #subscriber: Client;
  readonly #channel: string;
  readonly #url: URL;
  readonly #known = new Set<string>();
  #opened = false;
  #timer: NodeJS.Timeout | undefined;
  #beating = false;
  #missedBeats = 0;
  #disconnected = false;
  /** After an outage the others need time to take their leases again. */
  #graceUntil = 0;
  #complained = false;

  constructor(
    url: string,
    group: string,
    private readonly name: string,
    private readonly listener: TransportListener,
  ) {
    this.#url = new URL(url);
    // Channels belong to the whole server, so the database is part of the name.
    this.#channel = `vkpresent:barrier:${Number(this.#url.pathname.slice(1))}:{${group}:}`;
    const connect = (): Client => {
      const client = createClient({
        url,
        disableOfflineQueue: true,
        socket: { connectTimeout: CONNECT_MS, reconnectStrategy: () => this.#opened && 100 },
      });
      return client.on('error', () => {
        this.#onOutage();
      }) as unknown as Client;
    };
    this.#commands = connect();
    this.#subscriber = connect();
  }

  async open(): Promise<string[]> {
    const opening = async (): Promise<string[]> => {
      await Promise.all([this.#commands.connect(), this.#subscriber.connect()]);
      await this.#subscriber.subscribe([this.#channel, `${this.#channel}:${this.name}`], (text) => {
        this.#onMessage(text);
      });
      return await this.#renewLease();
    };
    try {
      const present = await within(opening(), CONNECT_MS, () => {
        throw new Error(`no answer in ${CONNECT_MS} ms`);
      });
      for (const member of present) this.#known.add(member);
      this.#opened = true;
      this.#timer = setInterval(() => void this.#beat(), BEAT_MS);
      return present;
    } catch (error) {
      // eslint-disable-next-line preserve-caught-error -- the cause may hold the password
      throw new Error(
        `Redis at ${this.#url.host}: ${printable(this.#withoutPassword(messageOf(error) || 'the connection failed'))}`,
      );
    }
  }

  send(status: Status, to: string[]): void {
    // In a larger group, what is for one member goes to its own channel and wakes nobody else.
    const channel = to.length === 1 && this.#known.size > 1 ? `${this.#channel}:${to[0]!}` : this.#channel;
    // One that is lost is made up for by the next beat.
    this.#commands.publish(channel, JSON.stringify(status)).catch(() => undefined);
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    if (this.#opened)
      await within(
        this.#commands.del(this.#leaseOf(this.name)).catch(() => 0),
        BEAT_MS,
        () => 0,
      );
    this.#opened = false;
    for (const client of [this.#commands, this.#subscriber]) if (client.isOpen) client.destroy();
  }

  #leaseOf(member: string): string {
    return `${this.#channel}:lease:${member}`;
  }

  /** Returns the others whose leases hold. */
  async #renewLease(): Promise<string[]> {
    const roster = `${this.#channel}:members`;
    const [, , , listed] = await Promise.all([
      this.#commands.sendCommand(['SET', this.#leaseOf(this.name), '1', 'PX', String(LEASE_MS)]),
      this.#commands.sAdd(roster, this.name),
      this.#commands.pExpire(roster, LEASE_MS * 2),
      this.#commands.sMembers(roster),
    ]);
    const others = [...new Set([...listed, ...this.#known])].filter(
      (member) => member !== this.name && isMemberName(member),
    );
    if (others.length === 0) return [];
    const leases = await this.#commands.mGet(others.map((member) => this.#leaseOf(member)));
    const expired = others.filter((_, index) => leases[index] === null);
    if (expired.length > 0) await this.#commands.sRem(roster, expired);
    return others.filter((member) => !expired.includes(member));
  }

  async #beat(): Promise<void> {
    this.#complained = false;
    if (++this.#missedBeats > SILENT_BEATS) this.#onOutage();
    if (this.#missedBeats > FATAL_BEATS) {
      this.listener.onNotice({
        type: 'failed',
        message: `Redis at ${this.#url.host} has been out of reach for ${FATAL_BEATS * BEAT_MS} ms.`,
      });
    }
    if (this.#beating) return;
    this.#beating = true;
    // Only those known beforehand: a newcomer's lease may be younger than the answer.
    const known = [...this.#known];
    const present = await Promise.all([this.#renewLease(), this.#subscriber.ping()]).then(
      ([members]) => members,
      () => undefined,
    );
    this.#beating = false;
    if (!present || !this.#opened) return;

    this.#missedBeats = 0;
    if (this.#disconnected) {
      this.#disconnected = false;
      this.#graceUntil = performance.now() + LEASE_MS;
      this.listener.onNotice({ type: 'reconnected' });
    }
    for (const member of performance.now() < this.#graceUntil ? [] : known) {
      if (present.includes(member)) continue;
      this.#known.delete(member);
      this.listener.onGone(member);
    }
    this.listener.onHeartbeat();
  }

  #onOutage(): void {
    if (!this.#opened || this.#disconnected) return;
    this.#disconnected = true;
    this.listener.onNotice({ type: 'disconnected' });
  }

  #onMessage(text: string): void {
    let status: Status;
    try {
      status = parseStatus(text);
    } catch (error) {
      if (!this.#complained)
        this.listener.onNotice({
          type: 'error',
          message: `Something published ${messageOf(error)} on the group's channel. It was ignored.`,
        });
      this.#complained = true;
      return;
    }
    if (status.from === this.name) return;
    this.#known.add(status.from);
    this.listener.onStatus(status);
  }

  /** A server that does not know a command repeats its arguments. */
  #withoutPassword(text: string): string {
    const { password } = this.#url;
    return password ? text.replaceAll(password, '***').replaceAll(decodeURIComponent(password), '***') : text;
  }
}
