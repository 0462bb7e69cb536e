import { closeSync, existsSync, fstatSync, openSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { messageOf } from '../errors';

// Rows are gathered only for so long, to keep a write for each frame out of what is measured.
const FLUSH_MS = 100;
const MOST_GATHERED = 1 << 20;

/** A file that is checked before the run, and keeps what it held until there is something to write. `-` is standard output. */
export class Output {
  /** The same for two paths to one file. */
  readonly identity: string;
  /** Why it could not be written, unless that is only because its reader has gone. */
  failure: string | undefined;
  /** Hears that no more can be written. */
  onBroken: (() => void) | undefined;
  broken = false;
  readonly #fd: number | undefined;
  readonly #isFile: boolean;
  readonly #existed: boolean;
  #buffer = '';
  #timer: NodeJS.Timeout | undefined;
  #started = false;
  #drafted = false;

  constructor(readonly path: string) {
    this.#existed = path === '-' || existsSync(path);
    try {
      this.#fd = path === '-' ? undefined : openSync(path, 'a');
    } catch (error) {
      throw new Error(`Cannot write ${path}: ${messageOf(error)}`, { cause: error });
    }
    const stats = this.#fd === undefined ? undefined : fstatSync(this.#fd, { bigint: true });
    this.identity = stats ? `${stats.dev}:${stats.ino}` : path;
    this.#isFile = stats?.isFile() ?? false;
    if (!stats)
      process.stdout.on('error', () => {
        this.#break();
      });
  }

  write(text: string): void {
    if (this.broken) return;
    this.#buffer += text;
    if (this.#buffer.length > MOST_GATHERED) this.flush();
    this.#timer ??= setTimeout(() => {
      this.flush();
    }, FLUSH_MS);
  }

  /** Empties a file that has not been written to yet. */
  clear(): void {
    if (this.#isFile && !this.#started) truncateSync(this.path);
  }

  writeAll(pieces: Iterable<string>): void {
    for (const piece of pieces) this.write(piece);
  }

  /** Writes what the next write will replace, where that can be done. */
  writeDraft(text: string): void {
    if (!this.#isFile) return;
    this.write(text);
    this.flush();
    this.#drafted = true;
  }

  flush(): void {
    const text = this.#buffer;
    this.#buffer = '';
    clearTimeout(this.#timer);
    this.#timer = undefined;
    if (!text) return;
    if (this.#fd === undefined) {
      process.stdout.write(text);
      return;
    }
    try {
      // By its path, since Windows truncates nothing that is open for appending.
      if (this.#isFile && (!this.#started || this.#drafted)) truncateSync(this.path);
      this.#started = true;
      this.#drafted = false;
      writeFileSync(this.#fd, text);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EPIPE')
        this.failure = `Cannot write ${this.path}: ${messageOf(error)}`;
      this.#break();
    }
  }

  close(): void {
    this.flush();
    if (this.#fd !== undefined) closeSync(this.#fd);
    if (!this.#started && !this.#existed) rmSync(this.path, { force: true });
  }

  #break(): void {
    this.broken = true;
    this.onBroken?.();
  }
}

/** Opens each path that was given, runs `use`, and closes them all. One that fails costs the others nothing. */
export async function withOutputs<Name extends string, T>(
  paths: Partial<Record<Name, string>>,
  use: (outputs: Map<Name, Output>) => Promise<T>,
): Promise<T> {
  const outputs = new Map<Name, Output>();
  let result: T;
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
    result = await use(outputs);
  } finally {
    for (const output of outputs.values()) output.close();
  }
  const failures = [...outputs.values()].flatMap(({ failure }) => failure ?? []);
  if (failures.length > 0) throw new Error(failures.join('; '));
  return result;
}
