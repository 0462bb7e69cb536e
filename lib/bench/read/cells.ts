// One row of a CSV after another, by the names of its columns.

// No duration or count is as large, and the histograms take no more.
const LARGEST = 9e9;
// More text than this among numbers is no accident, and figures without those cells would mislead.
const MOST_TEXT = { cells: 5, shareOfRows: 0.01 };

/** @internal */
export const plain = (name: string): string => name.replace(/[\s_]/g, '').toLowerCase();

/** @internal Columns are named as `plain` has them. One that the file lacks is empty. */
export class Row {
  cells: string[] = [];
  line = 0;
  readonly #columns: Map<string, number>;
  readonly #impossible = { count: 0, first: '' };
  readonly #text = { count: 0, first: '' };
  readonly #reported = new Set<string>();

  constructor(
    private readonly names: string[],
    private readonly readerOf: (column: number) => (cell: string) => number | null,
    readonly warn: (message: string) => void,
  ) {
    this.#columns = new Map(names.map((name, index) => [plain(name), index]));
  }

  moveTo(cells: string[], line: number): void {
    [this.cells, this.line] = [cells, line];
    if (this.#reported.size > 0) this.#reported.clear();
  }

  text(column: string): string {
    return this.cells[this.#columns.get(column) ?? -1]?.trim() ?? '';
  }

  /** A cell that cannot be true is no sample. */
  number(column: string, least = -LARGEST, most = LARGEST): number | null {
    const text = this.text(column);
    const value = text === '' ? null : this.readerOf(this.#columns.get(column)!)(text);
    if (value === null || (value >= least && value < most)) return value;
    if (this.#reported.has(column)) return null;
    this.#reported.add(column);
    const kind = Number.isNaN(value) ? this.#text : this.#impossible;
    if (kind.count++ === 0) kind.first = this.#describe(column);
    return null;
  }

  duration(column: string): number | null {
    return this.number(column, 0);
  }

  refuse(column: string, expected: string): never {
    throw new Error(`${this.#describe(column)}, which should be ${expected}.`);
  }

  /** Tells of the cells that were left out, or throws if they are too many. */
  finish(rows: number): void {
    const text = this.#text;
    if (text.count > Math.max(MOST_TEXT.cells, rows * MOST_TEXT.shareOfRows))
      throw new Error(`${text.first}, which should be a number, and so should ${text.count - 1} more cells.`);
    for (const { count, first } of [text, this.#impossible].filter((kind) => kind.count > 0))
      this.warn(`${first}, which cannot be. It is left out${count > 1 ? `, with ${count - 1} more` : ''}.`);
  }

  #describe(column: string): string {
    const name = this.names[this.#columns.get(column)!]!;
    return `Line ${this.line} has ${JSON.stringify(this.text(column).slice(0, 40))} for ${name}`;
  }
}
