// Readers for the values of options.
import { InvalidArgumentError } from 'commander';
import { messageOf } from '../errors';
import { limits } from '../limits';

export type Reader<T> = (text: string) => T;

function numberIn(pattern: RegExp, kind: string, min: number, max: number): Reader<number> {
  return (text) => {
    if (pattern.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`Expected ${kind} from ${min} to ${max}.`);
  };
}

export function integer(min: number, max: number): Reader<number> {
  return numberIn(/^\d+$/, 'an integer', min, max);
}

export function decimal(min: number, max: number): Reader<number> {
  return numberIn(/^\d*\.?\d+$/, 'a number', min, max);
}

export function choice<T extends string>(choices: readonly T[]): Reader<T> {
  return (text) => {
    const found = choices.find((each) => each.toLowerCase() === text.toLowerCase());
    if (found) return found;
    throw new InvalidArgumentError(`Expected one of ${choices.join(', ')}.`);
  };
}

/** Values apart by commas, and added to those of an earlier use of the option. */
export function list<T>(read: Reader<T>): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => {
    try {
      return [...new Set([...earlier, ...text.split(',').map((part) => read(part.trim()))])];
    } catch (error) {
      throw new InvalidArgumentError(messageOf(error));
    }
  };
}

export function size(text: string): { width: number; height: number } {
  const parts = text.split(/[x×]/i);
  if (parts.length !== 2) throw new InvalidArgumentError('Expected WIDTHxHEIGHT, such as 1280x720.');
  const [width, height] = parts.map(integer(1, limits.imageSize)) as [number, number];
  return { width, height };
}
