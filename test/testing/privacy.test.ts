// What other users of the machine can do with a private display.
import { chmodSync, existsSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, launch, output, runNode, tempFolder } from '../rigs/processes';
import { display, stubEnv, window } from '../rigs/rig';

test("Xvfb lets its user in by the display's name alone, and nobody else", async () => {
  const { name } = await display('x11', { setEnv: false });
  expect((await window({ platform: 'x11', display: name })).width).toBe(64);
  const [state, ...admitted] = output('env', `DISPLAY=${name}`, 'xhost').trim().split('\n');
  expect([state, admitted]).toEqual([
    expect.stringContaining('enabled'),
    [`SI:localuser:#${process.getuid()}`],
  ]);
  // Only root can act as another user.
  if (process.getuid() !== 0) return;
  const other = await launch('xdpyinfo', ['-display', name], { uid: 65534, gid: 65534, cwd: '/' }).ended;
  expect([other.code, other.stdout]).toEqual([1, '']);
});

/** The folder in which one would have to make that path again. */
const nearestOf = (path) => (existsSync(path) ? path : nearestOf(dirname(path)));

test.each([
  ['run', 'echo "$WAYLAND_DISPLAY:$XDG_RUNTIME_DIR"'],
  ['watch', 'echo "$VKPRESENT_WATCH_SOCKET:${XDG_DATA_DIRS##*:}/vulkan/implicit_layer.d"; exit 3'],
])('no other user can take a path that outlives `%s` in a process', async (command, script) => {
  const shared = tempFolder();
  chmodSync(shared, 0o1777);
  stubEnv('XDG_RUNTIME_DIR', undefined);
  const { stdout } = await runNode([cli, command, '--', 'sh', '-c', script], { env: { TMPDIR: shared } });
  const [socket, folder] = stdout.trim().split(':');
  expect([socket.startsWith(join(shared, '/')), existsSync(socket)]).toEqual([true, false]);
  for (const path of [socket, folder]) expect(statSync(nearestOf(path)).mode & 0o002, path).toBe(0);
});
