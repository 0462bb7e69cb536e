// Numbers as spreadsheets write them.

type DecimalMark = '.' | ',';

// As C libraries print a division by zero.
const UNBOUNDED = /^-?(inf(inity)?|nan\(ind\)|1\.#(inf|ind)\d*)$|^-nan$/i;
const MISSING = /^(#?n\/?a|null|nan|-)?$/i;

/** @internal The decimal mark of most cells that can have only one. "1,234" can have either. */
export function decimalMarkOf(cells: readonly string[], otherwise: DecimalMark): DecimalMark {
  const votes = (mark: string): number => {
    const sure = new RegExp(`^-?(0[${mark}]\\d+|\\d+[${mark}](\\d{1,2}|\\d{4,}))$`);
    return cells.filter((cell) => sure.test(cell)).length;
  };
  const [points, commas] = [votes('.'), votes(',')];
  if (points === commas) return otherwise;
  return commas > points ? ',' : '.';
}

/** @internal The reader gives null for a cell that says that there is no value, and NaN for one that is no number. */
export function numberReader(mark: DecimalMark): (cell: string) => number | null {
  const separator = `[${mark === '.' ? ',' : '.'}' \\u00a0\\u202f]`;
  const plain = new RegExp(`^[+-]?(\\d+([${mark}]\\d*)?|[${mark}]\\d+)(e[+-]?\\d+)?$`, 'i');
  const grouped = new RegExp(`^[+-]?[1-9]\\d{0,2}(${separator}\\d{3})+([${mark}]\\d*)?$`);
  const separators = new RegExp(separator, 'g');
  return (cell) => {
    if (!plain.test(cell)) {
      if (MISSING.test(cell)) return null;
      if (UNBOUNDED.test(cell)) return Infinity;
      cell = cell.replace('\u2212', '-');
      if (!plain.test(cell) && !grouped.test(cell)) return NaN;
      cell = cell.replace(separators, '');
    }
    return Number(mark === ',' ? cell.replace(',', '.') : cell);
  };
}
