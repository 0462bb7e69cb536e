/** The last few values of a series. */
export class Recent {
  readonly #values: number[] = [];

  constructor(private readonly capacity: number) {}

  get full(): boolean {
    return this.#values.length === this.capacity;
  }

  /** Oldest first. */
  get values(): readonly number[] {
    return this.#values;
  }

  add(value: number): void {
    if (this.#values.push(value) > this.capacity) this.#values.shift();
  }

  clear(): void {
    this.#values.length = 0;
  }
}

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}
