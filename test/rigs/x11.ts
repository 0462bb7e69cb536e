import { expect } from 'vitest';
import { launch, output } from './processes';

/** Starts Openbox on the current display. */
export async function windowManager() {
  const openbox = launch('openbox', ['--sm-disable', '--startup', 'echo started']);
  await openbox.printed('started');
  // It misses requests that come before its event loop runs.
  await windowManagerCaughtUp();
  return openbox;
}

/** Waits until the window manager acts on a request, and so has dealt with all that came before. */
export async function windowManagerCaughtUp() {
  const desktops = () => output('xprop', '-root', '_NET_NUMBER_OF_DESKTOPS');
  const count = desktops().includes('= 2') ? 3 : 2;
  await expect.poll(() => output('wmctrl', '-n', count) + desktops()).toContain(`= ${count}`);
}

/** The id of the visible window with this title, once there is one. */
export async function findWindow(title, { timeout = 60_000 } = {}) {
  let id;
  // A search fails if any window goes while it runs, so the one that succeeded is kept.
  const search = () => (id = output('xdotool', 'search', '--onlyvisible', '--name', `^${title}$`));
  await expect.poll(search, { timeout }).toMatch(/\d/);
  return Number(id);
}

/** A window that another program has opened. */
export async function foreignWindow(width, height) {
  const program = launch('xev', [
    '-name',
    'Foreign',
    '-geometry',
    `${width}x${height}`,
    '-bw',
    '0',
    '-event',
    'keyboard',
  ]);
  return { program, id: await findWindow('Foreign') };
}
