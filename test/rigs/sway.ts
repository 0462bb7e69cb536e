// Sway has what headless Weston lacks: decorations, several monitors, and commands that act as a user.
import { chownSync, copyFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { launch, output, root, tempFolder } from './processes';

const NOBODY = 65534;

/** With `x11`, it has one monitor, which is a window on that display, and takes its input from there. */
export async function startSway(x11 = undefined) {
  const folder = tempFolder();
  const config = join(folder, 'config');
  writeFileSync(
    config,
    'xwayland disable\nswaybg_command -\nfor_window [app_id=vkpresent] floating enable\noutput HEADLESS-1 mode 800x600 pos 0 0\noutput HEADLESS-2 mode 640x480 pos 800 0 scale 2\n',
  );
  // A copy, since Sway's user may not reach the checkout.
  const preload = join(folder, 'patient_send.so');
  if (x11) copyFileSync(join(root, 'build/Release/libpatient_send.so'), preload);
  const env = {
    XDG_RUNTIME_DIR: folder,
    ...(x11 ? { WLR_BACKENDS: 'x11', DISPLAY: x11, LD_PRELOAD: preload } : { WLR_BACKENDS: 'headless' }),
    WLR_RENDERER: 'pixman',
    WLR_HEADLESS_OUTPUTS: '2',
    WLR_LIBINPUT_NO_DEVICES: '1',
  };
  // Sway does not run as root.
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  if (user.uid) chownSync(folder, NOBODY, NOBODY);
  if (user.uid && x11) output('env', `DISPLAY=${x11}`, 'xhost', `+si:localuser:#${NOBODY}`);
  launch('sway', ['--unsupported-gpu', '--config', config], {
    env: { ...env, HOME: folder },
    cwd: folder,
    ...user,
  });
  const socket = (pattern) =>
    join(
      folder,
      readdirSync(folder).find((name) => pattern.test(name)),
    );
  const command = (...words) =>
    JSON.parse(output('swaymsg', '--raw', '--socket', socket(/^sway-ipc/), ...words));
  await expect
    .poll(() => command('-t', 'get_outputs').filter(({ active }) => active))
    .toHaveLength(x11 ? 1 : 2);
  if (!x11) command('focus output HEADLESS-1');

  const descend = (node) => [node, ...[...node.nodes, ...node.floating_nodes].flatMap(descend)];
  return {
    options: { platform: 'wayland', display: socket(/^wayland-\d+$/) },
    command,
    view: (appId = 'vkpresent') => descend(command('-t', 'get_tree')).find(({ app_id }) => app_id === appId),
  };
}
