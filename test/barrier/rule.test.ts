// Holds the rule, and a group of members that each apply it, against a model written straight from the spec.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Member } from '../../dist/barrier/member.js';
import { BarrierSets } from '../../dist/barrier/rule.js';
import { Vote } from '../../dist/native/numbers.js';

// Enough for a group to cross the size at which it starts to use a relay.
const NAMES = ['a', 'b', 'c', 'd', 'e', 'f'];
const SHOW = { vote: Vote.Show };
const SETTINGS = { seed: 20_240_711, numRuns: Number(process.env.VKPRESENT_RANDOM_RUNS ?? 300) };

/** A list of sets, each holding the members that have a request in it. */
class Model {
  members = new Set();
  sets = [];
  shown = {};

  apply({ action, name }) {
    if (action === 'join') {
      this.members.add(name);
      this.shown[name] = 0;
    } else if (action === 'leave') {
      this.members.delete(name);
      delete this.shown[name];
      for (const set of this.sets) set.delete(name);
    } else {
      const oldest = this.sets.find((set) => !set.has(name));
      if (oldest) oldest.add(name);
      else this.sets.push(new Set([name]));
    }
    this.sets = this.sets.filter((set) => set.size > 0);
    while (this.sets[0]?.size === this.members.size)
      for (const member of this.sets.shift()) this.shown[member]++;
  }
}

/** Turns random choices into steps that are legal where they stand. */
const history = fc
  .array(fc.tuple(fc.constantFrom(...NAMES), fc.nat(9)), { maxLength: 120, size: 'max' })
  .map((choices) => {
    const members = new Set();
    return choices.map(([name, roll]) => {
      const action = !members.has(name) ? 'join' : roll === 0 ? 'leave' : 'present';
      members[action === 'leave' ? 'delete' : 'add'](name);
      return { action, name };
    });
  });

/** Members with a queue for each direction between any two, which the test empties in any order. */
class Network {
  outcomes = [];
  members = new Map();
  shown = {};
  #queues = new Map();
  #incarnations = 0;

  apply({ action, name, quorum = 1, count = 1 }) {
    const others = [...this.members].filter(([other]) => other !== name).map(([, member]) => member);
    if (action === 'join') {
      const id = `${name}${this.#incarnations++}`;
      const send = (status, to) =>
        to.forEach((target) =>
          this.#post(id, target, (member) => member.receive(JSON.parse(JSON.stringify(status)))),
        );
      const notices = [];
      const member = new Member(
        id,
        { mechanism: 'software', members: quorum },
        {
          send,
          pass: (outcome) => {
            this.shown[name]++;
            this.outcomes.push(outcome);
          },
          notify: (notice) => notices.push(notice),
          nowUs: () => 0,
          pace: () => ({ reach: 0, refreshUs: 0 }),
        },
      );
      this.shown[name] = 0;
      this.members.set(name, Object.assign(member, { notices, presented: 0 }));
      member.start(others.map((other) => other.name));
    } else if (action === 'leave') {
      const id = this.members.get(name).name;
      for (const other of others) this.#post(id, other.name, (member) => member.onGone(id));
      this.members.delete(name);
      delete this.shown[name];
    } else {
      this.members.get(name).presented += count;
      for (let each = 0; each < count; each++) this.members.get(name).arrive(SHOW);
    }
  }

  #post(from, to, deliver) {
    const key = `${from} ${to}`;
    this.#queues.set(key, [...(this.#queues.get(key) ?? []), deliver]);
  }

  /** Delivers up to `most` messages, each from a queue that `choose` picks. */
  deliver(choose, most = Infinity) {
    for (let count = 0; count < most && this.#queues.size > 0; count++) {
      const [key, [next, ...rest]] = [...this.#queues][choose() % this.#queues.size];
      if (rest.length > 0) this.#queues.set(key, rest);
      else this.#queues.delete(key);
      const target = [...this.members.values()].find((member) => member.name === key.split(' ')[1]);
      if (target) next(target);
    }
  }
}

const chooser = fc.infiniteStream(fc.nat(50)).map((stream) => () => stream.next().value);

test('the rule releases what the model does, after every join, leave and present', () => {
  const property = fc.property(history, (steps) => {
    const [model, sets, requests] = [new Model(), new BarrierSets(), new Map()];
    for (const step of steps) {
      model.apply(step);
      if (step.action === 'present') requests.get(step.name).push(sets.arrive(step.name));
      else sets[step.action](step.name);
      if (step.action === 'join') requests.set(step.name, []);
      if (step.action === 'leave') requests.delete(step.name);
      sets.advance();
      expect(
        Object.fromEntries(
          [...requests].map(([name, own]) => [name, own.filter((set) => set < sets.released).length]),
        ),
      ).toEqual(model.shown);
    }
  });
  fc.assert(property, SETTINGS);
});

test('members that exchange messages in any order agree with the model once those have arrived', () => {
  const property = fc.property(history, chooser, (steps, choose) => {
    const [model, network] = [new Model(), new Network()];
    for (const step of steps) {
      model.apply(step);
      network.apply(step);
      network.deliver(choose);
      expect(network.shown).toEqual(model.shown);
    }
  });
  fc.assert(property, SETTINGS);
});

test('when presents race with messages, no frame is shown early, and none is left waiting', () => {
  const presents = fc.array(fc.tuple(fc.nat(), fc.integer({ min: 1, max: 2 })), {
    maxLength: 80,
    size: 'max',
  });
  const size = fc.integer({ min: 2, max: NAMES.length });
  const property = fc.property(size, presents, chooser, (count, steps, choose) => {
    const [network, names] = [new Network(), NAMES.slice(0, count)];
    for (const name of names) network.apply({ action: 'join', name });
    network.deliver(choose);
    const due = () => Math.min(...[...network.members.values()].map(({ presented }) => presented));
    for (const [index, frames] of steps) {
      network.apply({ action: 'present', name: names[index % count], count: frames });
      network.deliver(choose, choose() % 12);
      expect(Math.max(...Object.values(network.shown))).toBeLessThanOrEqual(due());
    }
    network.deliver(choose);
    expect(Object.values(network.shown)).toEqual(names.map(due));
  });
  fc.assert(property, SETTINGS);
});

test('when joins, leaves and drops race with messages, the group still ends up in step', () => {
  const property = fc.property(history, chooser, (steps, choose) => {
    const network = new Network();
    for (const step of steps) {
      network.apply(step);
      network.deliver(choose, choose() % 6);
      const member = network.members.get(step.name);
      if (member?.holding > 0 && choose() < 4) member.dropSilent();
    }
    const names = [...network.members.keys()];
    const waiting = (name) => network.members.get(name).presented - network.shown[name];
    const presentAll = (some) => {
      for (const name of some) network.apply({ action: 'present', name });
      network.deliver(choose);
    };
    // Everyone comes back and catches up. That must end, or the group is deadlocked.
    presentAll([]);
    presentAll(names);
    for (let round = 0; round < 200 && names.some(waiting); round++)
      presentAll(names.filter((name) => !waiting(name)));
    expect(names.map(waiting)).toEqual(names.map(() => 0));

    names.forEach((name, index) => {
      presentAll([name]);
      const last = index === names.length - 1;
      expect(names.map(waiting)).toEqual(names.map((_, other) => (other <= index && !last ? 1 : 0)));
    });
  });
  fc.assert(property, SETTINGS);
});

test('with `members`, the first set waits for all of them, in whatever order their joining is heard of', () => {
  const property = fc.property(fc.integer({ min: 2, max: NAMES.length }), chooser, (quorum, choose) => {
    const network = new Network();
    const names = NAMES.slice(0, quorum);
    for (const name of names) {
      network.apply({ action: 'join', name, quorum });
      if (name !== names.at(-1)) network.apply({ action: 'present', name });
      network.deliver(choose, name === names.at(-1) ? Infinity : choose());
    }
    expect(Object.values(network.shown)).toEqual(names.map(() => 0));
    network.apply({ action: 'present', name: names.at(-1) });
    network.deliver(choose);
    expect(Object.values(network.shown)).toEqual(names.map(() => 1));
  });
  fc.assert(property, SETTINGS);
});

function groupOf(size) {
  const network = new Network();
  for (let index = 0; index < size; index++) network.apply({ action: 'join', name: `m${index + 10}` });
  network.deliver(() => 0);
  return { network, members: [...network.members.values()] };
}

test('a frame costs a large group two messages per member', () => {
  const { network, members } = groupOf(16);
  const frame = () => {
    let messages = 0;
    for (const member of members.toReversed()) member.arrive(SHOW);
    network.deliver(() => messages++ && 0);
    return messages;
  };
  frame();
  expect(frame()).toBeLessThanOrEqual(2 * 16);
  expect(Object.values(network.shown)).toEqual(members.map(() => 2));
});

test.each([2, 16])(
  '%i members come to one outcome for each set, whatever the order of their messages',
  (size) => {
    const votes = fc.array(fc.constantFrom(Vote.Replace, Vote.Show, Vote.Cancel), {
      minLength: 1,
      maxLength: 3,
    });
    const property = fc.property(
      fc.array(votes, { maxLength: 12 }),
      fc.infiniteStream(fc.nat()),
      (sets, order) => {
        const { network, members } = groupOf(size);
        for (const cast of sets) {
          const own = members.map((_, index) => cast[index % cast.length]);
          members.forEach((member, index) => member.arrive({ vote: own[index] }));
          network.deliver(() => order.next().value);
          expect(network.outcomes.splice(0)).toEqual(Array(size).fill(Math.max(...own)));
        }
      },
    );
    fc.assert(property, { ...SETTINGS, numRuns: 20 });
  },
);

test.each([0, 3])(
  'after a roll call in a large group, only the silent member %i is dropped, though it be the relay',
  (index) => {
    const { network, members } = groupOf(6);
    for (const member of members) member.arrive(SHOW);
    network.deliver(() => 0);
    const [silent] = members.splice(index, 1);
    silent.receive = () => {};
    const [watcher, late, ...rest] = members.toReversed();
    const steps = [
      () => [watcher, ...rest].forEach((member) => member.arrive(SHOW)),
      () => watcher.callRoll(),
      () => late.arrive(SHOW),
      () => watcher.dropSilent(),
    ];
    for (const step of steps) {
      step();
      network.deliver(() => 0);
    }
    expect(
      members.map((member) => [member.holding, member.notices.filter(({ type }) => type === 'dropped')]),
    ).toEqual(members.map(() => [0, [{ type: 'dropped', member: silent.name }]]));
  },
);

test.each([2, 4, 6])('in a group of %i, a member that is always last leaves no other behind', (size) => {
  const { network, members } = groupOf(size);
  for (let frame = 0; frame < 10; frame++) {
    for (const member of members) {
      member.arrive(SHOW);
      network.deliver(() => 0);
    }
  }
  expect(Object.values(network.shown)).toEqual(members.map(() => 10));
  expect(Math.max(...members.map((member) => member.holding))).toBe(0);
});

test('a member that never heard of its dropping is told by whoever it speaks to next', () => {
  const { network, members } = groupOf(3);
  const [frozen, dropper, other] = members;
  const settle = () => network.deliver(() => 0);
  // A write to a peer that has closed ends the socket, with all that was still to be read from it.
  frozen.receive = () => {};
  for (const member of [dropper, other]) member.arrive(SHOW);
  settle();
  dropper.dropSilent();
  network.apply({ action: 'leave', name: 'm11' });
  settle();
  delete frozen.receive;

  frozen.arrive(SHOW);
  settle();
  expect(frozen.notices).toContainEqual({ type: 'dropped', member: frozen.name });
  other.arrive(SHOW);
  settle();
  expect([frozen.holding, other.holding]).toEqual([0, 0]);
});
