import { Socket } from 'node:net';

/** The worker's end of a swapchain's gate. native/present/gate.h is the other, and sends a byte for each arrival. */
export class Gate {
  readonly #socket: Socket;

  constructor(fd: number, onArrived: (count: number) => void, onClosed: () => void) {
    this.#socket = new Socket({ fd, readable: true, writable: true });
    this.#socket.on('data', (bytes: Buffer) => {
      onArrived(bytes.length);
    });
    this.#socket.on('error', () => undefined).on('close', onClosed);
  }

  /** Has the gate make a named pipe, through which other members can let its presents go. */
  hangBell(path: string): void {
    this.#socket.write(`b${path}\0`);
  }

  pass(count: number): void {
    this.#socket.write('p'.repeat(count));
  }

  /** Lets every present through from now on. */
  open(): void {
    this.#socket.write('o');
  }

  /** Unless the gate is open, the presents that it holds are dropped. */
  close(): void {
    this.#socket.destroy();
  }
}
