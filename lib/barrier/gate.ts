import { writeSync } from 'node:fs';
import { Socket, type ConnectOpts, type SocketConstructorOpts } from 'node:net';

/**
 * The worker's end of a swapchain's gate. native/present/gate.h is the other, and sends a byte for each arrival.
 * Bytes bypass the socket's streams in both directions, since the whole group waits while they run.
 */
export class Gate {
  readonly #socket: Socket;

  constructor(
    private readonly fd: number,
    onArrived: (count: number) => void,
    onClosed: () => void,
  ) {
    const callback = (count: number): boolean => {
      onArrived(count);
      return true;
    };
    const options: SocketConstructorOpts & ConnectOpts = {
      fd,
      readable: true,
      writable: true,
      onread: { buffer: Buffer.alloc(64), callback },
    };
    this.#socket = new Socket(options).on('error', () => undefined).on('close', onClosed);
  }

  /** Has the gate make a named pipe, through which other members can let its presents go. */
  hangBell(path: string): void {
    this.#send(`b${path}\0`);
  }

  pass(count: number): void {
    this.#send('p'.repeat(count));
  }

  /** Lets every present through from now on. */
  open(): void {
    this.#send('o');
  }

  /** Unless the gate is open, the presents that it holds are dropped. */
  close(): void {
    this.#socket.destroy();
  }

  /** The socket never fills: the gate reads each pass by the time that it judges the next present. */
  #send(text: string): void {
    if (this.#socket.destroyed) return;
    try {
      writeSync(this.fd, text);
    } catch {
      this.close();
    }
  }
}
