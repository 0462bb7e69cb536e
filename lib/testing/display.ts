import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import type { Socket } from 'node:net';
import { hasCode, requireLinux, throwIfExhausted, VulkanError } from '../errors';
import { limits } from '../limits';
import * as check from '../support/checks';
import { sleep } from '../support/timers';
import type { Platform } from '../window/platform';
import { makeRuntimeFolder } from './runtime-folder';
import { SERVED, SERVERS, type Screen, type Served } from './servers';

/** What kind of private display to start. */
export interface StartDisplayOptions {
  /** `'wayland'` runs Weston, and `'x11'` runs Xvfb. Default: Weston if it is installed, else Xvfb. */
  platform?: Platform;
  /** Default: 1920 by 1080. */
  width?: number;
  /** In pixels. Default: 1080. */
  height?: number;
  /** Weston's HiDPI scale. Default: 1. */
  scale?: number;
  /** Weston's refresh rate, from version 14 on. Default: 60. Xvfb has none. */
  refreshHz?: number;
  /** Points `process.env` at the display until it closes, so that `openWindow` finds it. Default: true. */
  setEnv?: boolean;
}

/** A display server that only this user can connect to. It keeps no process alive, and ends with this one however that ends. */
export interface Display extends AsyncDisposable {
  /** `'wayland'` for Weston, and `'x11'` for Xvfb. */
  readonly platform: 'wayland' | 'x11';
  /** What `openWindow` takes as `display`. */
  readonly name: string;
  /** The server's process id. */
  readonly pid: number;
  /** Variables that point a child process here. The other platform's is `undefined`, which unsets it. */
  readonly env: {
    readonly WAYLAND_DISPLAY: string | undefined;
    readonly DISPLAY: string | undefined;
    readonly XDG_RUNTIME_DIR: string;
  };
  /** Stops the server, and puts `process.env` back. */
  close(): Promise<void>;
}

// Counted in looks and not by the clock, so that a process that was busy or stopped does not blame the server.
const LOOK_MS = 10;
const LOOKS = 2000;

// Runs the server until it ends, or until standard input does, which happens even if we are killed.
// The server gets a moment to remove its sockets, and a SIGCONT in case a test has stopped it.
const KEEPER = `
folder=$1; shift
command -v "$1" >/dev/null || { rm -rf "$folder"; exit 127; }
exec 4<&0
"$@" </dev/null 3>&- 4<&- & server=$!
echo "$server" >&3
{ cat <&4; kill -TERM "$server"; kill -CONT "$server"; sleep 1; kill -KILL "$server"; } >/dev/null 2>&1 3>&- & watcher=$!
wait "$server"
kill "$watcher" 2>/dev/null
rm -rf "$folder"
`;

function assign(variables: Record<string, string | undefined>): void {
  for (const [name, value] of Object.entries(variables)) {
    if (value === undefined) Reflect.deleteProperty(process.env, name);
    else process.env[name] = value;
  }
}

/** Starts a display server of your own that needs no GPU and no screen. For Linux only. */
export async function startDisplay(options?: StartDisplayOptions): Promise<Display> {
  requireLinux('startDisplay');
  const given = check.options(options, 'options', [
    'platform',
    'width',
    'height',
    'scale',
    'refreshHz',
    'setEnv',
  ]);
  const platform = check.optional(given.platform, check.oneOf<Served>, 'platform', SERVED);
  const setEnv = check.boolean(given.setEnv ?? true, 'setEnv');
  const refreshHz = check.optional(given.refreshHz, check.number, 'refreshHz', 1, 1000);
  if (refreshHz && platform === 'x11')
    throw new VulkanError(
      'ERR_VK_UNSUPPORTED',
      'Xvfb has no refresh rate. Use Weston, or give the swapchain a maxFrameRate.',
    );
  const screen = {
    refreshHz: refreshHz === 60 ? undefined : refreshHz,
    width: check.integer(given.width ?? 1920, 'width', 1, limits.imageSize),
    height: check.integer(given.height ?? 1080, 'height', 1, limits.imageSize),
    scale: check.integer(given.scale ?? 1, 'scale', 1, platform === 'x11' ? 1 : 4),
  };
  const problems: string[] = [];
  for (const each of platform ? [platform] : refreshHz ? (['wayland'] as const) : SERVED) {
    try {
      return await start(each, screen, setEnv);
    } catch (error) {
      throwIfExhausted(error);
      if (!hasCode(error, 'ERR_VK_NO_DISPLAY')) throw error;
      problems.push(error.message);
    }
  }
  throw new VulkanError('ERR_VK_NO_DISPLAY', problems.join('\n'));
}

async function start(platform: Served, screen: Screen, setEnv: boolean): Promise<Display> {
  const folder = makeRuntimeFolder();
  const server = SERVERS[platform](screen, folder);
  // Detached, so that Ctrl-C reaches the application first and it can still close its windows.
  const keeper = spawn('/bin/sh', ['-c', KEEPER, 'sh', folder, server.command, ...server.args], {
    detached: true,
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
    env: {
      ...process.env,
      XDG_RUNTIME_DIR: folder,
      WAYLAND_DISPLAY: undefined,
      DISPLAY: undefined,
      WAYLAND_DEBUG: undefined,
      LD_PRELOAD: undefined,
      TMPDIR: folder,
    },
  });
  try {
    await once(keeper, 'spawn');
  } catch (error) {
    rmSync(folder, { recursive: true, force: true });
    throw error;
  }
  const pipes = keeper.stdio.slice(0, 4) as Socket[];
  const printed = ['', '', '', ''];
  for (const [fd, pipe] of pipes.entries()) {
    pipe.on('error', () => undefined);
    pipe.on(
      'data',
      (chunk: Buffer) => (printed[fd] = `${printed[fd] ?? ''}${chunk.toString()}`.slice(-2000)),
    );
  }
  const ended = new Promise((resolve) => keeper.once('exit', resolve).once('error', resolve));
  const stop = async (): Promise<void> => {
    keeper.ref();
    keeper.stdin.end();
    await ended;
    for (const pipe of pipes) pipe.destroy();
  };

  let name: string | undefined;
  for (let looks = 0; !(name = server.ready(printed[1] ?? '')) || !printed[3]; looks++) {
    await sleep(LOOK_MS);
    if (keeper.exitCode === null && looks < LOOKS) continue;
    await stop();
    if (/unhandled option: --refresh-rate/.test(printed.join()))
      throw new VulkanError(
        'ERR_VK_UNSUPPORTED',
        'This Weston runs only at 60 Hz. Leave the refresh rate out, or use Weston 14, as in Debian 13.',
      );
    const problem =
      keeper.exitCode === 127
        ? `is not installed. On Debian: apt-get install ${server.debianPackage}`
        : `did not start:\n${printed[2] ?? ''}`;
    throw new VulkanError('ERR_VK_NO_DISPLAY', `${server.command} ${problem}`);
  }
  await server.admitUser?.(name).catch(async (error: unknown) => {
    await stop();
    throw error;
  });
  for (const handle of [keeper, ...pipes]) handle.unref();

  const env = {
    WAYLAND_DISPLAY: platform === 'wayland' ? name : undefined,
    DISPLAY: platform === 'x11' ? name : undefined,
    // Without one, Mesa complains on stderr each time that it looks for a compositor.
    XDG_RUNTIME_DIR: process.env.XDG_RUNTIME_DIR ?? folder,
  };
  const before = Object.fromEntries(Object.keys(env).map((key) => [key, process.env[key]]));
  if (setEnv) assign(env);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => {
    if (setEnv && !closing) assign(before);
    return (closing ??= stop());
  };
  return { platform, name, pid: Number(printed[3]), env, close, [Symbol.asyncDispose]: close };
}
