// timeoutMs and what a member is told, on a fake clock. Members are real, and their gates and their transport are not.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { fakeClock, internal } from '../rigs/fake-clock.mjs';

const { Membership } = internal('barrier/membership');
const { PROTOCOL_VERSION } = internal('barrier/message');
const { Outlook } = internal('barrier/outlook');
const { Vote } = internal('native/numbers');
let clock, group;

function Transport(_, name) {
  return {
    open: async () => [...group.keys()].filter((other) => other !== name),
    send: (status, to) => to.forEach((other) => clock.setImmediate(() => group.get(other).hear(status))),
  };
}

beforeEach(() => {
  [clock, group] = [fakeClock(), new Map()];
  vi.spyOn(internal('barrier/local-transport'), 'LocalTransport').mockImplementation(Transport);
  vi.spyOn(internal('native/channel'), 'call').mockImplementation((call, name) => {
    if (call === 'passGate') group.get(name).flips++;
  });
});
afterEach(() => clock.close() && vi.restoreAllMocks());

async function join(label, { refreshUs = 0, ...options } = {}) {
  const name = `${label}.v${PROTOCOL_VERSION}`;
  const dropped = [];
  const plan = { mechanism: 'software', members: 1, ...options };
  const [outlook, notices] = [Object.assign(new Outlook(), { pace: { reach: 0, refreshUs } }), []];
  const membership = new Membership(name, { plan, gate: name, memory: outlook.memory }, (notice) => {
    notices.push(notice);
    if (notice.type === 'dropped') dropped.push(notice.member.split('.')[0]);
  });
  const member = {
    name,
    heard: (kind) => notices.filter(({ type }) => type === kind),
    flips: 0,
    dropped,
    hear: (status) => membership.onStatus(status),
    present: () => membership.onEvent({ kind: 'GateReached', vote: Vote.Show, set: -1 }),
  };
  group.set(name, member);
  await Promise.all([membership.join(), clock.tickAsync(10)]);
  return member;
}

const flipsAfter = (ms) => clock.tick(ms) && [...group.values()].map(({ flips }) => flips);

test('a silent member is dropped once a frame has been held for timeoutMs, and is in step again after its next present', async () => {
  const [strict, silent] = [await join('strict', { timeoutMs: 500 }), await join('silent')];
  strict.present();
  expect([flipsAfter(499), flipsAfter(10), strict.dropped, silent.dropped]).toEqual([
    [0, 0],
    [1, 0],
    ['silent'],
    ['silent'],
  ]);
  silent.present();
  expect(flipsAfter(60_000)).toEqual([1, 0]);
  strict.present();
  expect(flipsAfter(10)).toEqual([2, 1]);
});

test('each frame gets the whole time, and a group that rests drops nobody', async () => {
  const [a, b] = [await join('a', { timeoutMs: 500 }), await join('b', { timeoutMs: 500 })];
  for (let count = 0; count < 4; count++) {
    a.present();
    clock.tick(490);
    b.present();
    clock.tick(5);
  }
  expect([flipsAfter(60_000), a.dropped, b.dropped]).toEqual([[4, 4], [], []]);
});

test('a frozen member is dropped, and one that presents in time is not', async () => {
  const [frozen, strict, timely] = [
    await join('frozen'),
    await join('strict', { timeoutMs: 500 }),
    await join('timely'),
  ];
  frozen.hear = () => {};
  strict.present();
  clock.tick(400);
  timely.present();
  expect([flipsAfter(110), strict.dropped]).toEqual([[0, 1, 1], ['frozen']]);
});

test('a newcomer gets the whole time for its first frame', async () => {
  const strict = await join('strict', { timeoutMs: 500 });
  await join('silent');
  strict.present();
  clock.tick(400);
  await join('late');
  expect([flipsAfter(480), flipsAfter(30), strict.dropped]).toEqual([
    [0, 0, 0],
    [1, 0, 0],
    ['silent', 'late'],
  ]);
});

test('timeoutMs also ends the wait for `members`, and whoever comes later joins', async () => {
  const options = { members: 3, timeoutMs: 500 };
  const early = [await join('a', options), await join('b', { members: 3 })];
  for (const member of early) member.present();
  expect([flipsAfter(499), flipsAfter(10)]).toEqual([
    [0, 0],
    [1, 1],
  ]);
  const late = await join('c', options);
  for (const member of early) member.present();
  expect(flipsAfter(100)).toEqual([1, 1, 0]);
  late.present();
  expect(flipsAfter(10)).toEqual([2, 2, 1]);
});

test.each([3, 6])("in a group of %i, 'waiting' says once for whom a set is held", async (size) => {
  const members = [];
  while (members.length < size) members.push(await join(`m${members.length}`, { members: size + 1 }));
  const [silent, last] = [members[1], members.at(-1)];
  for (const member of members) if (member !== silent) member.present();
  clock.tick(1990);
  expect(last.heard('waiting')).toEqual([]);
  clock.tick(60_000);
  expect(last.heard('waiting')).toEqual([{ type: 'waiting', members: [silent.name], missing: 1 }]);
});

test.each([
  [59.94, 1],
  [60.001, 0],
])('a display of %f Hz beside one of 60 Hz gives %i warnings', async (hertz, count) => {
  const members = [await join('a', { refreshUs: 1e6 / 60 }), await join('b', { refreshUs: 1e6 / hertz })];
  for (const member of [...members, ...members]) member.present();
  expect([flipsAfter(10), members[0].heard('warning').length]).toEqual([[2, 2], count]);
});
