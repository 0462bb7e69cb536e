// Readers for the values of options, as people type them.
import { homedir } from 'node:os';
import { InvalidArgumentError } from 'commander';
import { messageOf } from '../errors';
import { limits } from '../limits';
import type { Size } from '../support/size';

export type Reader<T> = (text: string) => T;

/** How much each suffix that may follow a number counts for. */
type Units = Record<string, number>;

export const SECONDS: Units = { ms: 0.001, s: 1, sec: 1, m: 60, min: 60, h: 3600 };
export const MILLISECONDS: Units = { ms: 1, s: 1000 };

const NAMED_SIZES = new Map([
  ['720p', '1280x720'],
  ['1080p', '1920x1080'],
  ['1440p', '2560x1440'],
  ['2160p', '3840x2160'],
  ['4k', '3840x2160'],
]);

function numberIn(whole: boolean, min: number, max: number, units: Units): Reader<number> {
  return (typed) => {
    // A comma in a fraction could be a decimal point, so only whole numbers may have them.
    const grouped = whole && /^\s*\d{1,3}([,_]\d{3})+\s*$/.test(typed);
    const text = (grouped ? typed.replace(/[,_]/g, '') : typed).trim().toLowerCase();
    const [, digits, unit = ''] = /^((?:\d+\.?\d*|\.\d+)(?:e\d+)?)\s*([a-z]*)$/.exec(text) ?? [];
    const value = Number(digits) * (unit ? Number(units[unit]) : 1);
    if (value >= min && value <= max && (!whole || Number.isInteger(value))) return value;
    throw new InvalidArgumentError(`Expected ${whole ? 'an integer' : 'a number'} from ${min} to ${max}.`);
  };
}

export function integer(min: number, max: number, units: Units = {}): Reader<number> {
  return numberIn(true, min, max, units);
}

export function decimal(min: number, max: number, units: Units = {}): Reader<number> {
  return numberIn(false, min, max, units);
}

/** `named` knows other names for the choices. */
export function choice<T extends string>(
  choices: readonly T[],
  named?: (text: string) => T | undefined,
): Reader<T> {
  const plain = (text: string): string => text.replace(/[\s_-]/g, '').toLowerCase();
  return (text) => {
    const found = choices.find((each) => plain(each) === plain(text)) ?? named?.(plain(text));
    if (found) return found;
    throw new InvalidArgumentError(`Expected one of ${choices.join(', ')}.`);
  };
}

/** Values apart by commas or spaces, and added to those of an earlier use of the option. */
export function list<T>(read: Reader<T>, separator = /[\s,]+/): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => {
    const parts = text.split(separator).filter((part) => part.trim());
    try {
      return [
        ...new Set([...earlier, ...(parts.length > 0 ? parts : ['']).map((part) => read(part.trim()))]),
      ];
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

/** A shell splits `fifo, mailbox` in two. This puts such a list back together. */
export function joinLists(args: readonly string[]): string[] {
  const joined: string[] = [];
  for (const arg of args) {
    if (joined.at(-1)?.endsWith(',') && !arg.startsWith('-')) joined.push(joined.pop()! + arg);
    else joined.push(arg);
  }
  return joined;
}

export function size(text: string): Size {
  const parts = (NAMED_SIZES.get(text.trim().toLowerCase()) ?? text).split(/[x×*]/i);
  if (parts.length !== 2) throw new InvalidArgumentError('Expected WIDTHxHEIGHT, such as 1280x720.');
  const [width, height] = parts.map(integer(1, limits.imageSize)) as [number, number];
  return { width, height };
}

/** A shell leaves the tilde in `--json=~/file` as it is. */
export function path(text: string): string {
  return text.replace(/^~(?=\/)/, homedir);
}
