import type { Change, Verdict } from '../report';
import type { Table } from './table';
import { align } from './text';

const percent = (share: number | null, sign: string): string =>
  share !== null && Number.isFinite(share) ? `${sign}${Math.abs(100 * share).toFixed(1)}%` : 'NA';

/** @internal A table for each run, of how its figures have changed. `remark` fills the last column. */
export function changeTables({ compared }: Verdict, remark: (change: Change) => string): Table[] {
  return compared.map(({ name: run, changes }) => [
    [run, 'baseline', 'now', 'change', 'noise', ''],
    ...changes.map((change) => {
      const { name, unit, was, is, noise } = change;
      return [
        `${name.replace(/^the /, '')}, ${unit}`,
        was.toFixed(3),
        is.toFixed(3),
        percent(is === was ? 0 : is / was - 1, is < was ? '-' : '+'),
        percent(noise, ''),
        remark(change),
      ];
    }),
  ]);
}

/** @internal */
export function changesToText(verdict: Verdict, terminal: boolean): string {
  return [
    '',
    ...align(
      changeTables(verdict, ({ worse }) => (worse ? 'WORSE' : '')),
      terminal,
    ),
    '',
  ].join('\n');
}
