import { messageOf } from '../errors';
import { within } from '../support/deadline';
import { clearTimeout, performance, setTimeout } from '../support/timers';
import { parseStatus, type Status } from './message';
import { explain, isRefusal, RedisLink } from './redis-link';
import type { Transport, TransportListener } from './transport';

const BEAT_MS = 250;
const CONNECT_MS = 5000;
// Counted in beats and not by the clock, so that a process that was suspended does not blame the server.
const SILENT_BEATS = 4;
// After an outage, the others have found the server again within this time.
const GRACE_MS = (SILENT_BEATS + 2) * BEAT_MS;

/** Statuses go over pub/sub, and each member holds a lease: a key that expires unless renewed. A link that fails or falls silent is replaced, for ever. */
export class RedisTransport implements Transport {
  #link: RedisLink | undefined;
  readonly #known = new Set<string>();
  #state: 'opening' | 'connected' | 'disconnected' | 'closed' = 'opening';
  #timer: NodeJS.Timeout | undefined;
  /** How many beats the one that is under way has lasted, or 0. */
  #beatAge = 0;
  /** How many a new link may take, which is more where the first was slow. */
  #beatsToOpen = SILENT_BEATS;
  #graceUntil = 0;
  #complained = false;
  #lastRefusal = '';

  constructor(
    private readonly url: string,
    private readonly group: string,
    private readonly name: string,
    private readonly listener: TransportListener,
  ) {}

  async open(): Promise<string[]> {
    const [link, startedAt] = [this.#newLink(), performance.now()];
    const opening = this.#openLink(link).then(() => link.renewLease([]));
    try {
      const present = await within(opening, CONNECT_MS, () => {
        throw new Error(`no answer in ${CONNECT_MS} ms`);
      });
      for (const member of present) this.#known.add(member);
      this.#beatsToOpen = Math.max(SILENT_BEATS, (2 * (performance.now() - startedAt)) / BEAT_MS);
      if (this.#state === 'opening') this.#state = 'connected';
      this.#scheduleBeat();
      return present;
    } catch (error) {
      // eslint-disable-next-line preserve-caught-error -- the cause may hold the password
      throw new Error(explain(error, this.url));
    }
  }

  send(status: Status, to: string[]): void {
    if (this.#state !== 'connected') return;
    // In a larger group, what is for one member goes to its own channel and wakes nobody else.
    const [link, only] = [this.#link, to.length === 1 && this.#known.size > 1 ? to[0] : undefined];
    link?.publish(JSON.stringify(status), only).catch((error: unknown) => {
      this.#hangUp(link, error);
    });
  }

  async close(): Promise<void> {
    const [link, wasConnected] = [this.#link, this.#state === 'connected'];
    this.#state = 'closed';
    this.#link = undefined;
    clearTimeout(this.#timer);
    if (link && wasConnected) await within(link.endLease(), BEAT_MS, () => undefined).catch(() => undefined);
    link?.close();
  }

  #newLink(): RedisLink {
    const link: RedisLink = new RedisLink(this.url, this.group, this.name, (error) => {
      // While a link opens, its failure comes as a rejection, which has the better reason.
      if (this.#state === 'connected') this.#hangUp(link, error);
    });
    return (this.#link = link);
  }

  async #openLink(link: RedisLink): Promise<void> {
    try {
      await link.open((text) => {
        if (link === this.#link) this.#onMessage(text);
      });
    } finally {
      if (link !== this.#link) link.close();
    }
  }

  #scheduleBeat(): void {
    if (this.#state === 'closed') return;
    this.#timer = setTimeout(() => {
      this.#scheduleBeat();
      this.#complained = false;
      const patience = this.#state === 'connected' ? SILENT_BEATS : this.#beatsToOpen;
      if (this.#link && this.#beatAge >= patience) this.#hangUp(this.#link);
      if (this.#beatAge++ === 0) void this.#beat();
    }, BEAT_MS);
  }

  async #beat(): Promise<void> {
    const isNew = !this.#link;
    const link = this.#link ?? this.#newLink();
    // Only those known beforehand: a newcomer's lease may be younger than the answer.
    const known = [...this.#known];
    let present: string[];
    try {
      if (isNew) await this.#openLink(link);
      present = await link.renewLease(known);
    } catch (error) {
      this.#hangUp(link, error);
      return;
    }
    if (link !== this.#link) return;

    this.#beatAge = 0;
    if (isNew) {
      this.#state = 'connected';
      this.#lastRefusal = '';
      this.#graceUntil = performance.now() + GRACE_MS;
      this.listener.onNotice({ type: 'reconnected' });
    }
    for (const member of performance.now() < this.#graceUntil ? [] : known) {
      if (present.includes(member)) continue;
      this.#known.delete(member);
      this.listener.onGone(member);
    }
    this.listener.onHeartbeat();
  }

  /** The next beat makes a new link. */
  #hangUp(link: RedisLink, error?: unknown): void {
    if (link !== this.#link) return;
    this.#link = undefined;
    this.#beatAge = 0;
    link.close();
    const refusal = isRefusal(error) && explain(error, this.url);
    if (refusal && refusal !== this.#lastRefusal)
      this.listener.onNotice({ type: 'error', message: (this.#lastRefusal = refusal) });
    if (this.#state !== 'connected') return;
    this.#state = 'disconnected';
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
}
