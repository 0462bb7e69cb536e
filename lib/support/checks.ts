// Argument checks. Every message has one form: what was expected, for what, and what came.
import { inspect } from 'node:util';
import type { Rotation } from './size';
import { printable, withoutPasswords } from './text';

const MOST_ITEMS_SHOWN = 8;

/** An object's fields are not shown, since one may be a password, as a URL's is. */
function describe(value: unknown, isItem = false): string {
  if (Array.isArray(value) && value.length > 0 && !isItem) {
    const items = Array.from(value.slice(0, MOST_ITEMS_SHOWN), (item) => describe(item, true));
    return `[ ${items.join(', ')}${value.length > items.length ? ', …' : ''} ]`;
  }
  // Before it is cut short, which could take away what marks a password.
  const shown = typeof value === 'string' ? withoutPasswords(value) : value;
  return inspect(shown, { depth: -1, customInspect: false, maxStringLength: 64, breakLength: Infinity });
}

function sentence(expected: string, name: string, value: unknown): string {
  return printable(`Expected ${expected} for ${name}, but received ${describe(value)}`);
}

export function typeError(expected: string, name: string, value: unknown): TypeError {
  return new TypeError(sentence(expected, name, value));
}

export function rangeError(expected: string, name: string, value: unknown): RangeError {
  return new RangeError(sentence(expected, name, value));
}

export function integer(value: unknown, name: string, min: number, max: number): number {
  if (Number.isInteger(value) && (value as number) >= min && (value as number) <= max) return value as number;
  throw (typeof value === 'number' ? rangeError : typeError)(`an integer from ${min} to ${max}`, name, value);
}

export function number(value: unknown, name: string, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw (typeof value === 'number' ? rangeError : typeError)(`a number from ${min} to ${max}`, name, value);
}

export function boolean(value: unknown, name: string): boolean {
  if (typeof value !== 'boolean') throw typeError('true or false', name, value);
  return value;
}

export function string(value: unknown, name: string): string {
  if (typeof value !== 'string' || value.includes('\0'))
    throw typeError('a string without NUL characters', name, value);
  return value;
}

export function oneOf<T extends string>(value: unknown, name: string, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw typeError(`one of ${choices.map((choice) => `'${choice}'`).join(', ')}`, name, value);
}

export function listOf<T extends string>(value: unknown, name: string, choices: readonly T[]): T[] {
  if (!Array.isArray(value)) throw typeError('an array', name, value);
  return Array.from(value, (item, index) => oneOf(item, `${name}[${index}]`, choices));
}

/** Runs `check` unless the value was left out. */
export function optional<T, Rest extends unknown[]>(
  value: unknown,
  check: (value: unknown, ...rest: Rest) => T,
  ...rest: Rest
): T | undefined {
  return value === undefined ? undefined : check(value, ...rest);
}

/** Accepts no options, or an object with only these keys, so that a misspelt option is an error. */
export function options<Key extends string>(
  value: unknown,
  name: string,
  keys: readonly Key[],
): Partial<Record<Key, unknown>> {
  if (value === undefined) return {};
  // These have no keys of their own, and would pass for an object with no options.
  const isBuiltIn = /URL|Map|Set|Promise|Date|RegExp|Error/.test(Object.prototype.toString.call(value));
  if (typeof value !== 'object' || value === null || Array.isArray(value) || isBuiltIn)
    throw typeError('an object', name, value);
  for (const key of Object.keys(value)) {
    if (keys.includes(key as Key)) continue;
    throw new TypeError(`Unknown option '${printable(key)}' in ${name}. The options are ${keys.join(', ')}`);
  }
  return value;
}

/** The bytes of any typed array, DataView or Buffer. */
export function bytes(value: unknown, name: string): Uint8Array {
  if (!ArrayBuffer.isView(value)) throw typeError('a typed array, a DataView or a Buffer', name, value);
  try {
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  } catch {
    throw new TypeError(`Expected a live buffer for ${name}, but received a detached one`);
  }
}

const MAX_UINT64 = 2n ** 64n - 1n;

export function uint64(value: unknown, name: string, min: bigint): bigint {
  const expected = `a bigint from ${min} to 2^64 - 1, or a safe integer,`;
  if (typeof value !== 'bigint' && typeof value !== 'number') throw typeError(expected, name, value);
  if (typeof value === 'number' && !Number.isSafeInteger(value)) throw rangeError(expected, name, value);
  if (value < min || value > MAX_UINT64) throw rangeError(expected, name, value);
  return BigInt(value);
}

export function rotation(value: unknown, name: string): Rotation {
  if (value === 0 || value === 90 || value === 180 || value === 270) return value;
  throw (typeof value === 'number' ? rangeError : typeError)('0, 90, 180 or 270', name, value);
}
