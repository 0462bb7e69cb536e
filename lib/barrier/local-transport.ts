import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { messageOf } from '../errors';
import { system } from '../system';
import type { Rendezvous } from '../system/system';
import { isMemberName, MAX_MESSAGE_BYTES, parseStatus, PROTOCOL_VERSION, type Status } from './message';
import type { Transport, TransportListener } from './transport';

/** Every member connected to every other. The kernel closes a dead member's sockets, so it leaves at once. */
export class LocalTransport implements Transport {
  readonly #rendezvous: Rendezvous;
  readonly #server = createServer((socket) => {
    this.#adopt(socket);
  });
  readonly #sockets = new Set<Socket>();
  /** The socket to send on. Two newcomers that dial each other have a second, which is only read. */
  readonly #routes = new Map<string, Socket>();

  constructor(
    group: string,
    private readonly name: string,
    private readonly listener: TransportListener,
  ) {
    this.#rendezvous = system.rendezvous(createHash('sha256').update(group).digest('hex').slice(0, 16));
  }

  async open(): Promise<string[]> {
    await this.#rendezvous.announce(this.name, this.#server);
    this.#server.on('error', (error) => {
      this.listener.onNotice({ type: 'error', message: `A member could not connect: ${error.message}` });
    });
    const others = [...this.#rendezvous.addresses()].filter(
      ([member]) => member !== this.name && isMemberName(member),
    );
    await Promise.all(others.map(([member, socketPath]) => this.#dial(member, socketPath)));
    return [...this.#routes.keys()];
  }

  send(status: Status, to: string[]): void {
    const line = `${JSON.stringify(status)}\n`;
    for (const member of to) this.#routes.get(member)?.write(line);
  }

  close(): Promise<void> {
    this.#rendezvous.clearAway(this.name);
    this.#server.close();
    for (const socket of this.#sockets) socket.destroy();
    return Promise.resolve();
  }

  async #dial(member: string, path: string): Promise<void> {
    const socket = connect(path);
    try {
      await once(socket, 'connect');
      this.#adopt(socket, member);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === 'ECONNREFUSED' || code === 'ENOENT') this.#rendezvous.clearAway(member);
      else if (code === 'EPERM')
        throw new Error('A member runs as an administrator. Run all of them so, or none.', { cause: error });
      else if (code !== 'ECONNRESET') throw error;
    }
  }

  /** Whoever connects counts for nothing until it has sent a valid status. */
  #adopt(socket: Socket, dialled?: string): void {
    let member: string | undefined;
    let partial = '';
    const identify = (name: string): void => {
      member = name;
      if (!this.#routes.has(name)) this.#routes.set(name, socket);
    };
    if (dialled) identify(dialled);
    this.#sockets.add(socket);

    const read = (line: string): Status | undefined => {
      try {
        const status = parseStatus(line);
        if (member && status.from !== member) throw new Error("a message in another member's name");
        return status;
      } catch (error) {
        this.listener.onNotice({
          type: 'error',
          message: `${member ?? 'A stranger'} sent ${messageOf(error)}, and was disconnected.`,
        });
        // So that a member of another version can say what is wrong, too.
        socket.write(`${JSON.stringify({ v: PROTOCOL_VERSION })}\n`);
        socket.destroy();
        return undefined;
      }
    };
    socket.setEncoding('latin1').on('data', (chunk: string) => {
      const lines = (partial + chunk).split('\n');
      partial = lines.pop() ?? '';
      if (partial.length > MAX_MESSAGE_BYTES) lines.push(partial);
      for (const line of lines) {
        const status = read(line);
        if (!status) return;
        identify(status.from);
        this.listener.onStatus(status);
      }
    });
    // 'close' follows every error.
    socket.on('error', () => undefined);
    socket.on('close', () => {
      this.#sockets.delete(socket);
      if (!member) return;
      if (this.#routes.get(member) === socket) this.#routes.delete(member);
      // Also for a second socket, since its last message may have come after the first one closed.
      if (!this.#routes.has(member)) this.listener.onGone(member);
    });
  }
}
