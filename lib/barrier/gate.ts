import { Socket } from 'node:net';

/** The worker's end of a swapchain's gate. native/present/gate.h is the other. */
export class Gate {
  readonly #socket: Socket;

  constructor(fd: number, onArrived: (count: number) => void, onClosed: () => void) {
    this.#socket = new Socket({ fd, readable: true, writable: true });
    this.#socket.on('data', (bytes: Buffer) => {
      onArrived(bytes.length);
    });
    this.#socket.on('error', () => undefined).on('close', onClosed);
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
