// What members tell each other: one line of JSON each, the same on every transport.
import { limits } from '../limits';
import { Vote } from '../native/numbers';
import type { Pace } from './outlook';
import type { Course } from './timeline';

export const PROTOCOL_VERSION = 2;
export const MAX_MESSAGE_BYTES = 8192;

/** A member's name, and which of its stays in the group is meant. Each rejoining starts a new one. */
export type Stay = [member: string, stay: number];

/** All that the sender knows of itself. Any one of these makes every earlier one needless. */
export interface Status extends Pace {
  v: typeof PROTOCOL_VERSION;
  from: string;
  stay: number;
  mechanism: 'hardware' | 'software';
  /** `out` has been dropped, and `gone` has left for good. */
  phase: 'joining' | 'in' | 'out' | 'gone';
  /** Its `members` option. */
  quorum: number;
  next: number;
  released: number;
  /** The highest that it has heard of, its own included. */
  votes: [set: number, vote: Vote][];
  course: Course;
  /** The group's clock, once that has started. */
  clockUs?: number;
  /** It is a software member because a driver refused, and hardware members should follow. */
  fellBack?: true;
  /** Asks everyone for a status that answers this stay. */
  ask?: true;
  answers?: Stay;
  dropped?: Stay[];
}

export function isMemberName(value: unknown): value is string {
  return typeof value === 'string' && /^[\w.-]{1,48}$/.test(value);
}

/** A name ends in its protocol's version, so that a newcomer can tell before it has said anything. Version 1 has no such ending. */
export function versionOfMember(name: string): number {
  return Number(/\.v(\d+)$/.exec(name)?.[1] ?? 1);
}

export function otherVersion(version: number): string {
  return `version ${version} of the barrier's protocol, while this member has version ${PROTOCOL_VERSION} (give every member the same release of vkpresent)`;
}

function isCount(value: unknown): value is number {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function isStay(value: unknown): value is Stay {
  return Array.isArray(value) && value.length === 2 && isMemberName(value[0]) && isCount(value[1]);
}

const isSpan = (value: unknown): value is number =>
  typeof value === 'number' && value >= 0 && value < 2 ** 53;

function isCourse(value: unknown): boolean {
  const { lines, skip } = (value ?? {}) as Record<string, unknown>;
  const isLine = (line: unknown): boolean =>
    Array.isArray(line) &&
    line.length === 3 &&
    isCount(line[0]) &&
    isCount(line[1]) &&
    isSpan(line[2]) &&
    line[2] > 0;
  const isPair = (pair: unknown, test: (each: unknown) => boolean): pair is [number, number] =>
    Array.isArray(pair) && pair.length === 2 && pair.every(test);
  return isPair(lines, isLine) && isPair(skip, isCount) && skip[0] <= skip[1];
}

/** Throws an Error that says what is wrong, without repeating the input. */
export function parseStatus(text: string): Status {
  if (text.length > MAX_MESSAGE_BYTES) throw new Error(`a message of more than ${MAX_MESSAGE_BYTES} bytes`);
  let value: Partial<Record<keyof Status, unknown>> | null;
  try {
    value = JSON.parse(text) as typeof value;
  } catch {
    throw new Error('a message that is not JSON');
  }
  if (typeof value?.v !== 'number') throw new Error("a message that is not of the barrier's protocol");
  if (value.v !== PROTOCOL_VERSION) throw new Error(`a message of ${otherVersion(value.v)}`);
  const { dropped = [] } = value;
  const valid =
    isMemberName(value.from) &&
    [value.stay, value.quorum, value.next, value.released, value.reach, value.clockUs ?? 0].every(isCount) &&
    isSpan(value.refreshUs) &&
    isCourse(value.course) &&
    ['hardware', 'software'].includes(value.mechanism as string) &&
    ['joining', 'in', 'out', 'gone'].includes(value.phase as string) &&
    (value.answers === undefined || isStay(value.answers)) &&
    Array.isArray(value.votes) &&
    value.votes.every(
      (each) => Array.isArray(each) && isCount(each[0]) && isCount(each[1]) && each[1] in Vote,
    ) &&
    Array.isArray(dropped) &&
    dropped.length <= limits.barrierMembers &&
    dropped.every(isStay);
  if (!valid) throw new Error('a message with a missing or malformed field');
  return value as Status;
}
