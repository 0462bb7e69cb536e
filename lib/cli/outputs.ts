import { closeSync, existsSync, fstatSync, ftruncateSync, openSync, rmSync, writeFileSync } from 'node:fs';
import { messageOf } from '../errors';

const BUFFER_LENGTH = 1 << 16;

/** A file that is checked before the run, and keeps what it held until there is something to write. `-` is standard output. */
export class Output {
  /** The same for two paths to one file. */
  readonly identity: string;
  readonly #fd: number | undefined;
  readonly #existed: boolean;
  #buffer = '';
  #started = false;

  constructor(readonly path: string) {
    this.#existed = path === '-' || existsSync(path);
    try {
      this.#fd = path === '-' ? undefined : openSync(path, 'a');
    } catch (error) {
      throw new Error(`Cannot write ${path}: ${messageOf(error)}`, { cause: error });
    }
    const stats = this.#fd === undefined ? undefined : fstatSync(this.#fd);
    this.identity = stats ? `${stats.dev}:${stats.ino}` : path;
  }

  write(text: string): void {
    this.#buffer += text;
    if (this.#buffer.length >= BUFFER_LENGTH) this.#flush();
  }

  close(): void {
    if (this.#buffer) this.#flush();
    if (this.#fd !== undefined) closeSync(this.#fd);
    if (!this.#started && !this.#existed) rmSync(this.path, { force: true });
  }

  #flush(): void {
    const text = this.#buffer;
    this.#buffer = '';
    if (this.#fd === undefined) {
      process.stdout.write(text);
      return;
    }
    if (!this.#started && fstatSync(this.#fd).isFile()) ftruncateSync(this.#fd);
    this.#started = true;
    writeFileSync(this.#fd, text);
  }
}

/** Opens each path that was given, runs `use`, and closes them all. */
export async function withOutputs<Name extends string, T>(
  paths: Partial<Record<Name, string>>,
  use: (outputs: Map<Name, Output>) => Promise<T>,
): Promise<T> {
  const outputs = new Map<Name, Output>();
  try {
    for (const [name, path] of Object.entries(paths) as [Name, string | undefined][]) {
      if (path === undefined) continue;
      const output = new Output(path);
      const twin = [...outputs].find(([, other]) => other.identity === output.identity);
      outputs.set(name, output);
      if (twin)
        throw new Error(
          `--${twin[0]} and --${name} cannot both write to ${path === '-' ? 'standard output' : path}`,
        );
    }
    return await use(outputs);
  } finally {
    for (const output of outputs.values()) output.close();
  }
}
