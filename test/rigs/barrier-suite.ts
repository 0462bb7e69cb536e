// The behaviour shared by every way of running a barrier.
import { afterAll, beforeEach, expect, test } from 'vitest';
import { endIdleHosts, expectEvent, expectFlips, expectRejoin } from './barrier';
import { underWine } from './host.mjs';
import { rig, shareDisplay, showMany } from './rig';

/** `prepare` returns a function that adds a member to a new group, given more barrier options. */
export function barrierSuite(prepare, { hardware = false, processes = false } = {}) {
  let join;
  const joinAll = async (count, options = {}) => {
    const members = [];
    while (members.length < count) members.push(await join(options));
    return members;
  };

  shareDisplay('x11');
  afterAll(endIdleHosts);
  beforeEach(async () => {
    join = await prepare();
  });

  test('a set is held until it has a request from every member, which one thread may make in turn', async () => {
    const members = await joinAll(3);
    expect(members[0].mechanism).toBe(hardware ? 'VK_NV_present_barrier' : 'software');
    await members[1].present();
    await members[0].present();
    await expectFlips(members, [0, 0, 0]);
    await members[2].present();
    await expectFlips(members, [1, 1, 1]);
  });

  test('a present joins the oldest set without one from its swapchain, or starts a new set', async () => {
    const [a, b] = await joinAll(2);
    await a.present();
    await a.present();
    await expectFlips([a, b], [0, 0]);
    await b.present();
    await expectFlips([a, b], [1, 1]);
    await b.present();
    await b.present();
    await expectFlips([a, b], [2, 2]);
  });

  test('a set that is held waits for a member that joins meanwhile', async () => {
    const [a, b] = await joinAll(2);
    for (const member of [a, b, a]) await member.present();
    const late = await join({});
    await b.present();
    await expectFlips([a, b, late], [1, 1, 0]);
    await late.present();
    await expectFlips([a, b, late], [2, 2, 1]);
  });

  test('a member that joins late has the indices and times of the rest', async () => {
    const early = await joinAll(2);
    const [before] = await Promise.all(early.map((member) => member.drawSets(10)));
    const members = [...early, await join({})];
    const [first, ...others] = await Promise.all(members.map((member) => member.drawSets(3)));
    const all = [...before, ...first];
    expect(all.map(({ index }) => index)).toEqual([...all.keys()]);
    expect(all.filter(({ timeNs }, at) => timeNs < all[at - 1]?.timeNs)).toEqual([]);
    expect(others).toEqual([first, first]);
  });

  test('members holds the first set until that many have joined, and no later set', async () => {
    const a = await join({ members: 2 });
    await a.present();
    await expectFlips([a], [0]);
    const b = await join({ members: 2 });
    await b.present();
    await expectFlips([a, b], [1, 1]);
    await b.close();
    await a.present();
    await expectFlips([a], [2]);
  });

  test.each([0, 1])('member %i closes, and the set that waited for it goes', async (index) => {
    const rest = await joinAll(3);
    const [leaver] = rest.splice(index, 1);
    for (const member of rest) await member.present();
    await expectFlips(rest, [0, 0]);
    await leaver.close();
    await expectFlips(rest, [1, 1]);
    await expectEvent(rest[0], { type: 'left', member: leaver.name });
  });

  test('configure({ barrier: false }) leaves: its held frame goes, and it holds nobody', async () => {
    const [a, b] = await joinAll(2);
    await a.present();
    expect(await a.configure({ barrier: false })).toBeNull();
    await expectFlips([a, b], [1, 0]);
    for (const member of [a, b, b]) await member.present();
    await expectFlips([a, b], [2, 2]);
  });

  test('membership outlasts recreation', async () => {
    const [a, b] = await joinAll(2);
    await a.configure({ width: 30, height: 30 });
    await b.present();
    await expectFlips([a, b], [0, 0]);
    for (const member of [a, a]) await member.present();
    await expectFlips([a, b], [1, 1]);
  });

  test('a held present does not delay a swapchain outside the group', async () => {
    const members = await joinAll(2);
    await members[0].present();
    const { swapchain } = await rig();
    expect((await (await showMany(swapchain, 10))[9].presented()).status).toBe('presented');
    await expectFlips(members, [0, 0]);
  });

  test('a member whose JavaScript is busy after present() flips meanwhile', async () => {
    const [a, b] = await joinAll(2);
    await a.present();
    await b.present(true);
    await expectFlips([a, b], [1, 1]);
  });

  if (hardware) return;

  // test/barrier/deadline.test.ts has the rule. Here no member that is expected to keep up has a deadline.
  test('with timeoutMs a silent member is dropped and named, and rejoins with its next present', async () => {
    const [a, silent] = [await join({ timeoutMs: 50 }), await join({})];
    for (let count = 0; count < 4; count++) await a.present();
    await expectFlips([a, silent], [4, 0]);
    for (const member of [a, silent]) await expectEvent(member, { type: 'dropped', member: silent.name });

    await silent.present();
    await expectRejoin(a, silent.name);
    await expectFlips([a, silent], [4, 0]);
    await a.close();
    await expectFlips([silent], [1]);
  });

  test('a group large enough to use a relay keeps in step, and goes on when the relay leaves', async () => {
    const members = (await joinAll(6)).sort((a, b) => (a.name < b.name ? 1 : -1));
    for (let frame = 0; frame < 2; frame++) for (const member of members) await member.present();
    const relay = members.pop();
    for (const member of members) await member.present();
    await expectFlips(members, [2, 2, 2, 2, 2]);
    await relay.close();
    for (const member of members) await member.present();
    await expectFlips(members, [4, 4, 4, 4, 4]);
  });

  if (!processes) return;

  test('four processes with random frame times show 1,000 frames, none before all have queued it', async () => {
    const members = await joinAll(4, { members: 4 });
    const queued = await Promise.all(members.map((member, index) => member.run(1000, index + 1)));
    for (const member of members) {
      const flips = await member.flips();
      expect(flips).toHaveLength(1000);
      expect(flips.filter((time, frame) => queued.some((times) => time < times[frame]))).toEqual([]);
    }
  });

  test.each([0, 1, 2, 3])('killing process %i of four frees the rest', async (victim) => {
    const members = await joinAll(4, { members: 4 });
    const runs = members.map((member, index) => member.run(60, index + 1, index === victim ? 20 : -1));
    const rest = members.filter((_, index) => index !== victim);
    await Promise.all(runs.filter((_, index) => index !== victim));
    expect(await members[victim].ended).toMatchObject(underWine ? { code: 1 } : { signal: 'SIGKILL' });
    await expectFlips(rest, [60, 60, 60]);
    await expectEvent(rest[0], { type: 'left', member: members[victim].name });
  });
}
