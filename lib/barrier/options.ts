import { URL } from 'node:url';
import { limits } from '../limits';
import * as check from '../support/checks';

/** Which swapchains flip together, and how. */
export interface BarrierOptions {
  /** Up to 64 letters, digits, dots, dashes and underscores. Default: the group of `barrier: true`. */
  group?: string;
  /** Holds the first frame until the group has this many members. */
  members?: number;
  /** `redis://` or `rediss://`, with any credentials and database: runs the group across machines. */
  url?: string;
  /**
   * `'auto'` is the driver's barrier where there is one, else software. It is the default without a
   * `group`; with one, the default is `'software'`. `url` and `timeoutMs` need software.
   */
  mechanism?: 'auto' | 'hardware' | 'software';
  /** Goes on without the members that have held this one's frame for so long, or have not joined by then. Without it, they hold it for ever. */
  timeoutMs?: number;
}

/** @internal Checked options. The group of `barrier: true` has the empty name. */
export interface RequestedBarrier {
  group: string;
  members: number;
  url: string | undefined;
  mechanism: NonNullable<BarrierOptions['mechanism']>;
  timeoutMs: number | undefined;
}

function checkGroup(value: unknown): string {
  if (typeof value === 'string' && /^[\w.-]{1,64}$/.test(value)) return value;
  throw check.typeError('1 to 64 letters, digits, dots, dashes and underscores', 'barrier.group', value);
}

/** Never shows the value, which may hold a password. */
function checkUrl(value: unknown): string {
  const refuse = (received: string): never => {
    throw new TypeError(
      `Expected a URL like redis://[user:password@]host[:port][/database] or rediss://… for barrier.url, but received ${received}`,
    );
  };
  const text = (value as Partial<URL> | null)?.href ?? value;
  if (typeof text !== 'string') return refuse(`a value of type ${typeof text}`);
  if (!URL.canParse(text)) refuse('something that is no URL');
  const url = new URL(text);
  if (url.protocol !== 'redis:' && url.protocol !== 'rediss:') refuse('one with another scheme');
  if (!url.hostname) refuse('one without a host');
  if (!/^(\/\d*)?$/.test(url.pathname)) refuse('one whose path is not a database number');
  if (/%(?![\da-f]{2})/i.test(url.username + url.password))
    refuse('one with a bare % in its credentials; write it as %25');
  return text;
}

/** @internal */
export function checkBarrierOptions(value: unknown): RequestedBarrier | false {
  if (value === false) return false;
  if (typeof value === 'string' || (value as Partial<URL> | null)?.href !== undefined)
    throw new TypeError(
      `Expected true, false or an object for barrier, but received a ${typeof value === 'string' ? 'string' : 'URL'}. Use { group } or { url }.`,
    );
  const given = check.options(value === true ? undefined : value, 'barrier', [
    'group',
    'members',
    'url',
    'mechanism',
    'timeoutMs',
  ]);
  const group = check.optional(given.group, checkGroup) ?? '';
  const url = check.optional(given.url, checkUrl);
  const timeoutMs = check.optional(given.timeoutMs, check.integer, 'barrier.timeoutMs', 1, 2 ** 31 - 1);
  const mechanism = check.oneOf(given.mechanism ?? (group ? 'software' : 'auto'), 'barrier.mechanism', [
    'auto',
    'hardware',
    'software',
  ]);
  const needsSoftware = url !== undefined || timeoutMs !== undefined;
  if (needsSoftware && mechanism === 'hardware') {
    throw new TypeError(
      "Expected no url and no timeoutMs with barrier.mechanism 'hardware', since the driver's barrier has neither",
    );
  }
  const members = check.integer(given.members ?? 1, 'barrier.members', 1, limits.barrierMembers);
  return { group, members, url, mechanism: needsSoftware ? 'software' : mechanism, timeoutMs };
}
