import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect } from 'vitest';
import { TestMember } from './member.mjs';
import { start } from './processes';
import { spawnRedis } from './redis.mjs';
import { closeLater } from './rig';

export const newGroup = () => `test-${randomUUID()}`;

export async function memberHere(barrier, device) {
  const member = closeLater(new TestMember());
  return Object.assign(member, await member.open(barrier, device));
}

// Starting a process takes far longer than a test of the barrier does, so those that are in order are used again.
const idleHosts = [];

function startHost(options) {
  const { child, ended, output } = start(process.execPath, [join(import.meta.dirname, 'member.mjs')], {
    stdio: ['pipe', 'pipe', 'pipe', 'ipc'],
    serialization: 'advanced',
    ...options,
  });
  const pending = new Map();
  child.on('message', ({ id, value, error }) =>
    error ? pending.get(id).reject(error) : pending.get(id).resolve(value),
  );
  const call = (method, ...args) =>
    new Promise((resolve, reject) => {
      const id = pending.size;
      pending.set(id, { resolve, reject });
      child.send({ id, method, args }, (error) => error && reject(error));
    });
  return { child, ended, output, call };
}

/** A TestMember in a process of its own. All its methods are async. With `options`, the process is a new one. */
export async function memberElsewhere(barrier, options = undefined) {
  const host = (!options && idleHosts.pop()) || startHost(options);
  const { child, ended, output, call } = host;
  let opened = false;
  closeLater({
    async close() {
      const reusable = opened && !options && !child.killed && child.connected;
      if (reusable && (await Promise.race([call('startOver').then(() => true), ended.then(() => false)])))
        idleHosts.push(host);
      else if (child.kill('SIGKILL')) await Promise.race([ended, once(child, 'exit')]);
      expect.soft(output.stderr).toBe('');
    },
  });
  const methods = Object.getOwnPropertyNames(TestMember.prototype).filter((name) => name !== 'constructor');
  const facts = await call('open', barrier);
  opened = true;
  return {
    ...Object.fromEntries(methods.map((name) => [name, call.bind(null, name)])),
    ...facts,
    child,
    ended,
  };
}

/** Before the display that they use goes. */
export const endIdleHosts = () =>
  Promise.all(idleHosts.splice(0).map(({ child, ended }) => child.kill('SIGKILL') && ended));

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
