import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { TestMember } from './member.mjs';
import { node } from './processes';
import { spawnRedis } from './redis.mjs';
import { closeLater } from './rig';

export const newGroup = () => `test-${randomUUID()}`;

export async function memberHere(barrier, device) {
  const member = closeLater(new TestMember());
  return Object.assign(member, await member.open(barrier, device));
}

/** A TestMember in a process of its own. All its methods are async. */
export async function memberElsewhere(barrier, options = {}) {
  const { child, ended, output } = node([join(import.meta.dirname, 'member.mjs')], {
    stdio: ['pipe', 'pipe', 'pipe', 'ipc'],
    serialization: 'advanced',
    ...options,
  });
  closeLater({ close: () => expect.soft(output.stderr).toBe('') });
  const pending = new Map();
  child.on('message', ({ id, value, error }) =>
    error ? pending.get(id).reject(error) : pending.get(id).resolve(value),
  );
  const call = (method, ...args) =>
    new Promise((resolve, reject) => {
      const id = pending.size;
      pending.set(id, { resolve, reject });
      child.send({ id, method, args });
    });
  const methods = Object.getOwnPropertyNames(TestMember.prototype).filter((name) => name !== 'constructor');
  return {
    ...Object.fromEntries(methods.map((name) => [name, call.bind(null, name)])),
    ...(await call('open', barrier)),
    child,
    ended,
  };
}

/** Waits until the members have flipped this often, and checks that they then stay there. */
export async function expectFlips(members, counts) {
  const read = () => Promise.all(members.map(async (member) => (await member.flips()).length));
  await expect.poll(read).toEqual(counts);
  await sleep(100);
  expect(await read()).toEqual(counts);
}

/** Checks that two members, which have not flipped yet, do so only together. */
export async function expectInStep([a, b]) {
  await a.present();
  await expectFlips([a, b], [0, 0]);
  await b.present();
  await expectFlips([a, b], [1, 1]);
}

export function expectEvent(member, event) {
  return expect.poll(() => member.events()).toContainEqual(expect.objectContaining(event));
}

/** A dropped member's present returns before the others know that it is back, and until then they flip without it. */
export function expectRejoin(member, name) {
  const latest = async () => (await member.events()).findLast((event) => event.member === name)?.type;
  return expect.poll(latest).toBe('joined');
}

export const startRedis = async (options = {}) => closeLater(await spawnRedis(options));
