// Desktops with one interface, all given input by xdotool: Openbox on Xvfb, Sway nested in it, and Wine on it.
import { expect } from 'vitest';
import { output } from './processes';
import { closeLater, device, display, show, window } from './rig';
import { startSway } from './sway';
import { windowManager } from './x11';

export const xdotool = (...words) => output('xdotool', ...words);

const INPUT =
  'pointerdown pointerup pointermove pointerenter pointerleave wheel keydown keyup text focus blur visibility';
const [LEFT, TOP] = [200, 120];

export const DESKTOPS = {
  async x11(scale) {
    await display('x11');
    output(
      'xprop',
      '-root',
      '-f',
      'RESOURCE_MANAGER',
      '8s',
      '-set',
      'RESOURCE_MANAGER',
      `Xft.dpi:\t${96 * scale}\n`,
    );
    await windowManager();
    return {
      options: { platform: 'x11', x: LEFT, y: TOP },
      place: () => {},
      setLayout: (layout) => output('setxkbmap', layout),
      hide: ({ x11Id }) => xdotool('windowminimize', x11Id),
      reveal: ({ x11Id }) => xdotool('windowactivate', x11Id),
      askToClose: ({ x11Id }) => output('wmctrl', '-i', '-c', x11Id),
    };
  },

  win32() {
    const options = { platform: 'win32', x: LEFT, y: TOP, title: 'Listening' };
    let id;
    const find = () => (id ??= output('wmctrl', '-l').match(/^(\S+).* Listening$/m)[1]);
    // The desktop outlasts the test.
    closeLater({ close: () => [output('setxkbmap', 'us'), xdotool('keyup', 38, 'mousemove', 0, 0)] });
    return {
      options,
      place: () => {},
      setLayout: (layout) => output('setxkbmap', layout),
      hide: () => xdotool('windowminimize', find()),
      reveal: () => xdotool('windowactivate', find()),
      askToClose: () => output('wmctrl', '-i', '-c', find()),
    };
  },

  async wayland(scale) {
    const sway = await startSway((await display('x11', { width: 1024, height: 768 })).name);
    sway.command(`output X11-1 scale ${scale}; focus_follows_mouse no`);
    return {
      options: sway.options,
      command: sway.command,
      place: async () => {
        await expect.poll(() => sway.view()).toBeDefined();
        sway.command(`border none; move absolute position ${LEFT / scale} ${TOP / scale}`);
      },
      // Nested, it takes the modifiers from the X server.
      setLayout: (layout) => [output('setxkbmap', layout), sway.command(`input * xkb_layout ${layout}`)],
      hide: () => sway.command('move scratchpad'),
      reveal: () => sway.command('scratchpad show'),
      askToClose: () => sway.command('kill'),
    };
  },
};

/** A window that has the focus, with the pointer at 10, 10, and the events that it has fired since. */
export async function listeningWindow(platform, scale = 1) {
  const desktop = await DESKTOPS[platform](scale);
  const made = await window({ ...desktop.options, width: 320, height: 240 });
  const events = [];
  for (const name of INPUT.split(' ')) made.on(name, (event) => events.push(event));
  const gpu = await device({ target: made });
  const swapchain = (await gpu.createSwapchain(made, { presentMode: ['mailbox', 'fifo'] })).on(
    'fallback',
    () => {},
  );
  await show(swapchain);
  await desktop.place();

  const moveTo = (x, y) => xdotool('mousemove', LEFT + x, TOP + y);
  const of = (pattern) => events.filter(({ type }) => pattern.test(type));
  const arrived = async () => {
    moveTo(20, 20);
    moveTo(10, 10);
    await show(swapchain);
    const { x, y } = of(/pointermove/).at(-1) ?? {};
    return [Math.round(x), Math.round(y), of(/focus|blur/).at(-1)?.type];
  };
  await expect.poll(arrived).toEqual([10, 10, 'focus']);
  // A key after the moves shows that they have all come.
  xdotool('key', 'F9');
  await expect.poll(() => of(/keyup/)).toHaveLength(1);
  events.length = 0;
  return { ...desktop, made, gpu, swapchain, events, of, moveTo };
}
