// Private compositors that are closer to a user's desktop than the one that startDisplay() runs.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

// Runs a server until standard input ends, which it does however we end, and then clears up after it.
const KEEPER = 'setsid "$@" </dev/null & cat; kill -s TERM -- -$!; wait; rm -rf "$HOME"';

/** Of a process's two children, the one that has another name. */
const childOf = (pid, other) =>
  parseInt(
    execFileSync('ps', ['-o', 'pid=,comm=', '--ppid', pid], { encoding: 'utf8' })
      .split('\n')
      .find((line) => !line.endsWith(other)),
  );

/** `describe` gives the command for a folder, and `find` the display's variables once it is ready. */
async function start(describe, find) {
  const folder = mkdtempSync('/tmp/vkpresent-test-');
  const { command, env } = describe(folder);
  const keeper = spawn('sh', ['-c', KEEPER, 'sh', ...command], {
    detached: true,
    env: { PATH: process.env.PATH, HOME: folder, XDG_RUNTIME_DIR: folder, ...env },
  });
  const printed = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) keeper[name].on('data', (text) => (printed[name] += text));
  const stop = () => keeper.stdin.end() && once(keeper, 'exit');

  let found;
  for (let looks = 0; !(found = find(folder, printed)); looks++) {
    await sleep(20);
    if (looks < 1500) continue;
    await stop();
    throw new Error(`${command.join(' ')} did not start:\n${printed.stderr}`);
  }
  const leader = childOf(keeper.pid, 'cat');
  const variables = { WAYLAND_DISPLAY: '', DISPLAY: '', XDG_RUNTIME_DIR: folder, ...found };
  const before = Object.keys(variables).map((name) => [name, process.env[name] ?? '']);
  Object.assign(process.env, variables);
  return {
    pid: command[0] === 'dbus-run-session' ? childOf(leader, 'dbus-daemon') : leader,
    name: found.WAYLAND_DISPLAY ?? found.DISPLAY,
    close: () => Object.assign(process.env, Object.fromEntries(before)) && stop(),
  };
}

const socketIn = (folder) =>
  existsSync(join(folder, 'wayland')) && { WAYLAND_DISPLAY: join(folder, 'wayland') };

/** GNOME's compositor. */
export function startMutter({ width = 800, height = 600, refreshHz = 60 } = {}) {
  const flags = ['--headless', '--wayland', '--no-x11', '--sm-disable', '--wayland-display=wayland'];
  return start(
    () => ({
      command: [
        'dbus-run-session',
        '--',
        'mutter',
        ...flags,
        '--virtual-monitor',
        `${width}x${height}@${refreshHz}`,
      ],
      env: { GSETTINGS_BACKEND: 'memory' },
    }),
    socketIn,
  );
}

function labWeston() {
  const lab = join(import.meta.dirname, '../../scripts/lab.sh');
  const root = execFileSync(lab, ['root', 'weston'], { encoding: 'utf8' }).trim();
  const libraries = join(root, 'usr/lib/x86_64-linux-gnu');
  const backends = readdirSync(libraries).find((name) => /^libweston-\d+$/.test(name));
  const modules = [backends, 'weston'].flatMap((folder) =>
    readdirSync(join(libraries, folder)).map((name) => `${name}=${libraries}/${folder}/${name}`),
  );
  const loader = [
    join(libraries, 'ld-linux-x86-64.so.2'),
    '--library-path',
    `${libraries}:${libraries}/weston`,
  ];
  return {
    root,
    loader,
    env: { WESTON_MODULE_MAP: modules.join(';'), XKB_CONFIG_ROOT: join(root, 'usr/share/X11/xkb') },
  };
}

/** The sections of weston.ini that the lab's desktop shell needs. */
function desktopShell(folder, root, loader) {
  const helper = [...loader, join(root, 'usr/libexec/weston-desktop-shell')]
    .map((word) => `'${word}'`)
    .join(' ');
  writeFileSync(join(folder, 'helper'), `#!/bin/sh\nexec ${helper}\n`, { mode: 0o755 });
  return `[shell]\nclient=${folder}/helper\npanel-position=none\nstartup-animation=none\nclose-animation=none\n[input-method]\npath=\n`;
}

/** The lab's Weston with colour management, and a monitor of BT.2020 and PQ or of sRGB. `screenshot` saves what that is sent, at 8 bits.
 * `besideX11` names an X display, on which it gets a second monitor, of sRGB. */
export async function startColourWeston({
  hdr = true,
  width = 160,
  height = 120,
  besideX11 = undefined,
} = {}) {
  const { root, loader, env } = labWeston();
  const server = await start((folder) => {
    const monitor = hdr ? 'eotf-mode=st2084\ncolorimetry-mode=bt2020rgb\n' : '';
    writeFileSync(
      join(folder, 'weston.ini'),
      `[core]\ncolor-management=true\n${desktopShell(folder, root, loader)}[output]\nname=headless\n${monitor}`,
    );
    // --debug is what allows screenshots. With no seat, the kiosk shell goes on using a closed window's memory, and may crash.
    const flags = [
      // The kiosk shell moves no window to another monitor.
      ...(besideX11 ? ['--backends=x11,headless'] : ['--backend=headless', '--shell=kiosk-shell.so']),
      '--renderer=gl',
      '--fake-seat',
      '--debug',
      '--idle-time=0',
      '--socket=wayland',
    ];
    return {
      command: [
        ...loader,
        join(root, 'usr/bin/weston'),
        ...flags,
        `--width=${width}`,
        `--height=${height}`,
        `--config=${folder}/weston.ini`,
      ],
      env: {
        ...env,
        DISPLAY: besideX11,
        LIBGL_ALWAYS_SOFTWARE: '1',
        __EGL_VENDOR_LIBRARY_DIRS: join(root, 'usr/share/glvnd/egl_vendor.d'),
      },
    };
  }, socketIn);
  const screenshot = (folder) => {
    const [program, ...args] = [...loader, join(root, 'usr/bin/weston-screenshooter')];
    execFileSync(program, args, { env: { WAYLAND_DISPLAY: server.name, XDG_PICTURES_DIR: folder } });
    return join(folder, readdirSync(folder)[0]);
  };
  return { ...server, screenshot };
}

/** The lab's Weston, which has a true refresh grid and the fifo and commit-timing protocols. */
export function startCurrentWeston({ width = 800, height = 600, refreshHz = 60 } = {}) {
  const { root, loader, env } = labWeston();
  return start((folder) => {
    writeFileSync(join(folder, 'weston.ini'), desktopShell(folder, root, loader));
    const screen = [`--width=${width}`, `--height=${height}`, `--refresh-rate=${refreshHz * 1000}`];
    const flags = ['--backend=headless', '--renderer=pixman', '--idle-time=0', '--socket=wayland'];
    return {
      command: [
        ...loader,
        join(root, 'usr/bin/weston'),
        ...flags,
        ...screen,
        `--config=${folder}/weston.ini`,
      ],
      env,
    };
  }, socketIn);
}

export async function startXwayland() {
  const mutter = await startMutter();
  const server = await start(
    () => ({
      command: ['Xwayland', '-shm', '-displayfd', '1', '-noreset', '-nolisten', 'tcp'],
      env: { WAYLAND_DISPLAY: mutter.name },
    }),
    (_, { stdout }) => stdout.endsWith('\n') && { DISPLAY: `:${stdout.trim()}` },
  );
  return { ...server, close: () => server.close().then(mutter.close) };
}

/** A compositor in a window of an X server, where xdotool can give it input. Headless ones have no seat. */
export function startNested(name, display, { width = 800, height = 600 } = {}) {
  return start((folder) => {
    writeFileSync(
      join(folder, 'weston.ini'),
      '[shell]\npanel-position=none\nbackground-color=0xff303848\nstartup-animation=none\nclose-animation=none\n[input-method]\npath=\n',
    );
    const commands = {
      weston: [
        'weston',
        '--backend=x11-backend.so',
        '--use-pixman',
        '--idle-time=0',
        '--socket=wayland',
        `--width=${width}`,
        `--height=${height}`,
        `--config=${folder}/weston.ini`,
      ],
      mutter: [
        'dbus-run-session',
        '--',
        'mutter',
        '--nested',
        '--wayland',
        '--no-x11',
        '--sm-disable',
        '--wayland-display=wayland',
      ],
    };
    return {
      command: commands[name],
      env: {
        DISPLAY: display,
        GSETTINGS_BACKEND: 'memory',
        MUTTER_DEBUG_DUMMY_MODE_SPECS: `${width}x${height}`,
      },
    };
  }, socketIn);
}

export function startXvfb(depth) {
  return start(
    () => ({
      command: [
        'Xvfb',
        '-displayfd',
        '1',
        '-noreset',
        '-nolisten',
        'tcp',
        '-screen',
        '0',
        `320x240x${depth}`,
      ],
    }),
    (_, { stdout }) => stdout.endsWith('\n') && { DISPLAY: `:${stdout.trim()}` },
  );
}

export const SERVERS = {
  mutter: startMutter,
  weston16: startCurrentWeston,
  hdr: startColourWeston,
  xwayland: startXwayland,
};
