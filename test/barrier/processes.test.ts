import { once } from 'node:events';
import { chmodSync, mkdirSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  expectEvent,
  expectFlips,
  expectRejoin,
  expectInStep,
  memberElsewhere,
  newGroup,
} from '../rigs/barrier';
import { tempFolder } from '../rigs/processes';
import { closeLater } from '../rigs/rig';
import { barrierSuite } from '../rigs/barrier-suite';

barrierSuite(
  () => {
    const group = newGroup();
    return (options) => memberElsewhere({ group, ...options });
  },
  { processes: true },
);

/** Two members of the default group, which meet in a folder of their own. */
async function pair(barrier = true, parent = tempFolder()) {
  const add = (options, env = {}) =>
    memberElsewhere(options, { env: { VKPRESENT_BARRIER_DIR: parent, ...env } });
  const members = [
    await add(true),
    await add(barrier, { TMPDIR: tempFolder(), XDG_RUNTIME_DIR: tempFolder() }),
  ];
  const folder = readdirSync(parent)
    .map((name) => join(parent, name))
    .find((path) => readdirSync(path).length > 0);
  return { members, folder, add };
}

test("barrier: true joins a user's processes whatever their environment, in a folder that others cannot enter or plant", async () => {
  const parent = tempFolder();
  const planted = join(parent, `vkpresent-barrier-${process.getuid()}-000000`);
  mkdirSync(planted);
  chmodSync(planted, 0o777);
  const { members, folder } = await pair(true, parent);
  expect([statSync(folder).mode & 0o777, readdirSync(planted)]).toEqual([0o700, []]);
  await expectInStep(members);
});

test('members that start at the same moment find each other', async () => {
  const barrier = { group: newGroup(), members: 4 };
  const members = await Promise.all([1, 2, 3, 4].map(() => memberElsewhere(barrier)));
  for (const member of members.slice(1)) await member.present();
  await expectFlips(members, [0, 0, 0, 0]);
  await members[0].present();
  await expectFlips(members, [1, 1, 1, 1]);
});

test('a frozen member holds the rest for as long as it is frozen', async () => {
  const { members } = await pair();
  members[0].child.kill('SIGSTOP');
  await members[1].present();
  await expectFlips([members[1]], [0]);
  members[0].child.kill('SIGCONT');
  await members[0].present();
  await expectFlips(members, [1, 1]);
});

test('with timeoutMs even the first member is dropped when frozen, holds up no newcomer, and comes back', async () => {
  const {
    members: [first, second],
    add,
  } = await pair({ timeoutMs: 50 });
  first.child.kill('SIGSTOP');
  await second.present();
  await expectEvent(second, { type: 'dropped', member: first.name });
  const third = await add(true);
  // Its deadline has done its work, and must not drop a member that is only slow.
  await second.close();
  await third.present();
  await expectFlips([third], [1]);

  first.child.kill('SIGCONT');
  await expectEvent(first, { type: 'dropped', member: first.name });
  await first.present();
  await expectRejoin(third, first.name);
  await expectFlips([first, third], [0, 1]);
  await third.present();
  await expectFlips([first, third], [1, 2]);
});

test('a member that exits leaves, and a newcomer clears its socket away', async () => {
  const {
    members: [gone, a],
    folder,
    add,
  } = await pair();
  gone.child.disconnect();
  await expectEvent(a, { type: 'left', member: gone.name });
  const b = await add(true);
  expect(readdirSync(folder)).toHaveLength(2);
  await expectInStep([a, b]);
});

test.each([
  ['garbage', '\u0000ÿ nonsense\n', 'not JSON'],
  ['an oversized message', 'x'.repeat(1 << 20), 'more than 8192 bytes'],
  ['another version', '{"v":1}\n', 'the same release of vkpresent'],
  [
    'a bad field',
    '{"v":2,"from":"x","stay":1,"mechanism":"software","phase":"in","quorum":1,"next":-1,"released":1e99}\n',
    'malformed field',
  ],
])('%s from a peer is reported, disconnected, and harms no member', async (_, text, problem) => {
  const { members, folder } = await pair();
  const socket = connect(
    join(
      folder,
      readdirSync(folder).find((name) => name.endsWith(members[0].name)),
    ),
  ).on('error', () => {});
  socket.resume().write(text);
  await once(socket, 'close').catch(() => {});
  await expectEvent(members[0], {
    type: 'error',
    code: 'ERR_VK_BARRIER',
    message: expect.stringContaining(problem),
  });
  await expectInStep(members);
});

test('a member that closes leaves nothing in the folder', async () => {
  const { members, folder } = await pair();
  await expectInStep(members);
  await members[0].close();
  expect(readdirSync(folder).filter((name) => name.includes(members[0].name))).toEqual([]);
});

test('a newcomer to a group that has a member of another protocol version is refused, and told why', async () => {
  const { members, folder, add } = await pair();
  const [key] = readdirSync(folder)
    .find((name) => name.endsWith(members[0].name))
    .split('-');
  await once(
    closeLater(createServer((socket) => socket.resume())).listen(join(folder, `${key}-old-1-0a`)),
    'listening',
  );
  await expect(add(true)).rejects.toMatchObject({
    code: 'ERR_VK_BARRIER',
    message: expect.stringMatching(/old-1-0a has version 1 .* same release/),
  });
  await expectInStep(members);
});

test('the kernel lists each socket under its own name, which is how systemd-tmpfiles tells that it lives', async () => {
  const { folder } = await pair();
  const bound = readFileSync('/proc/net/unix', 'utf8');
  expect(readdirSync(folder).map((name) => bound.includes(`${join(folder, name)}\n`))).toEqual([true, true]);
});
