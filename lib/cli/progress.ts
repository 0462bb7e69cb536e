import { printable } from '../support/text';

const BAR_LENGTH = 30;
const REDRAW_MS = 100;

/** A progress bar on standard error. It draws nothing unless the run is watched in a terminal. */
export class Progress {
  readonly #shown = process.stdout.isTTY && process.stderr.isTTY;
  #drawnAt = -Infinity;

  update(fraction: number, label: string): void {
    const bar = '█'.repeat(Math.round(fraction * BAR_LENGTH)).padEnd(BAR_LENGTH, '░');
    this.show(() => `${bar} ${Math.round(fraction * 100)}% ${label}`);
  }

  /** Any other line. */
  show(describe: () => string): void {
    if (!this.#shown || performance.now() - this.#drawnAt < REDRAW_MS) return;
    this.#drawnAt = performance.now();
    const line = printable(describe());
    process.stderr.write(`\r\x1b[K${line.slice(0, (process.stderr.columns || 80) - 1)}`);
  }

  clear(): void {
    if (this.#shown) process.stderr.write('\r\x1b[K');
  }
}
