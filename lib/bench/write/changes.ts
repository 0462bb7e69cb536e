import type { Verdict } from '../compare/gate';
import { align } from './text';

const percent = (share: number, sign: string): string =>
  Number.isFinite(share) ? `${sign}${Math.abs(100 * share).toFixed(1)}%` : 'NA';

/** @internal A table for each run, of how its figures have changed. */
export function changesToText({ compared }: Verdict, terminal: boolean): string {
  const tables = compared.map(({ name: run, changes }) => [
    [run, 'baseline', 'now', 'change', 'noise', ''],
    ...changes.map(({ name, unit, was, is, noise, worse }) => [
      `${name.replace(/^the /, '')}, ${unit}`,
      was.toFixed(3),
      is.toFixed(3),
      percent(is === was ? 0 : is / was - 1, is < was ? '-' : '+'),
      percent(noise, ''),
      worse ? 'WORSE' : '',
    ]),
  ]);
  return ['', ...align(tables, terminal), ''].join('\n');
}
