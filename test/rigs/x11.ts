import { expect } from 'vitest';
import { launch, output } from './processes';

/** Starts Openbox on the current display. */
export async function windowManager() {
  await launch('openbox', ['--sm-disable', '--startup', 'echo started']).printed('started');
  // It misses requests that come before its event loop runs, so wait until it acts on one.
  await expect
    .poll(() => output('wmctrl', '-n', 2) + output('xprop', '-root', '_NET_NUMBER_OF_DESKTOPS'))
    .toContain('= 2');
}

/** The id of the visible window with this title, once there is one. */
export async function findWindow(title) {
  let id;
  // A search fails if any window goes while it runs, so the one that succeeded is kept.
  const search = () => (id = output('xdotool', 'search', '--onlyvisible', '--name', `^${title}$`));
  await expect.poll(search, { timeout: 60_000 }).toMatch(/\d/);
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
