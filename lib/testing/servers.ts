// How to run each private display server.
import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { request } from '../native/channel';
import { fromServer } from '../window/native-window';

/** The window systems that have a private server, best first. */
export const SERVED = ['wayland', 'x11'] as const;
export type Served = (typeof SERVED)[number];

export interface Server {
  command: string;
  debianPackage: string;
  args: string[];
  /** The display's name once it accepts connections, given what the server has printed on stdout. */
  ready(stdout: string): string | undefined;
  /** Lets this user's programs in, where the server's socket alone does not decide that. */
  admitUser?(name: string): Promise<void>;
}

export interface Screen {
  width: number;
  height: number;
  scale: number;
  refreshHz: number | undefined;
}

// wl_display.sync: the object, the size with the opcode, and the id of the callback.
const SYNC = new Uint8Array(Uint32Array.of(1, 12 << 16, 2).buffer);

/** Weston makes its socket before it has checked its options, so only an answer shows that it will run. */
function onceItAnswers(socket: string): Server['ready'] {
  let asking = false;
  let answered = false;
  return () => {
    if (answered) return socket;
    if (asking) return undefined;
    asking = true;
    const client = connect(socket, () => client.write(SYNC));
    client.on('error', () => undefined).on('close', () => (asking = false));
    client.on('data', () => {
      answered = true;
      client.destroy();
    });
    return undefined;
  };
}

function weston({ width, height, scale, refreshHz }: Screen, folder: string): Server {
  const socket = join(folder, 'wayland');
  const config = join(folder, 'weston.ini');
  // Headless Weston waits for the refresh period less the repaint window, and then 16 ms more. With
  // the default window that makes 40 Hz.
  writeFileSync(
    config,
    '[core]\nrepaint-window=17\n[shell]\npanel-position=none\nstartup-animation=none\nclose-animation=none\n[input-method]\npath=\n',
  );
  return {
    command: 'weston',
    debianPackage: 'weston',
    args: [
      '--backend=headless-backend.so',
      '--use-pixman',
      '--idle-time=0',
      `--width=${width}`,
      `--height=${height}`,
      `--scale=${scale}`,
      `--config=${config}`,
      '--socket=wayland',
      ...(refreshHz ? [`--refresh-rate=${Math.round(refreshHz * 1000)}`] : []),
    ],
    ready: onceItAnswers(socket),
  };
}

/** An Xauthority file of one entry: any family, no address and no display's number, and then the cookie. */
function authorityFor(cookie: string): Buffer {
  const field = (text: string): Buffer => Buffer.concat([Buffer.of(0, text.length), Buffer.from(text)]);
  return Buffer.concat([Buffer.of(0xff, 0xff), ...['', '', 'MIT-MAGIC-COOKIE-1', cookie].map(field)]);
}

/**
 * Any user can reach an X server's socket, and one with no cookie lets them all in. This one's cookie is used once, to
 * admit our user by id. So the display's name is all that a program of ours needs.
 */
function xvfb({ width, height, scale }: Screen, folder: string): Server {
  const [authority, cookie] = [join(folder, 'Xauthority'), randomBytes(12).toString('base64')];
  writeFileSync(authority, authorityFor(cookie), { mode: 0o600 });
  return {
    command: 'Xvfb',
    debianPackage: 'xvfb',
    // Without -noreset it drops connections that are made just after its last client has left.
    args: [
      '-displayfd',
      '1',
      '-auth',
      authority,
      '-noreset',
      '-nolisten',
      'tcp',
      '-screen',
      '0',
      `${width * scale}x${height * scale}x24`,
    ],
    ready: (stdout) => (stdout.endsWith('\n') ? `:${stdout.trim()}` : undefined),
    admitUser: (name) => fromServer(request('admitUser', name, cookie), 'ERR_VK_NO_DISPLAY'),
  };
}

export const SERVERS: Record<Served, (screen: Screen, folder: string) => Server> = {
  wayland: weston,
  x11: xvfb,
};
