// A real kernel under qemu, as test/rigs/vm/boot.sh starts it. Input goes in, and pixels come out, through QMP.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { connect } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const root = join(import.meta.dirname, '../..');
const lab = (...args) => execFileSync(join(root, 'scripts/lab.sh'), args, { encoding: 'utf8' }).trim();
const variablesOf = (driver) =>
  Object.fromEntries(
    lab('env', driver)
      .split('\n')
      .map((line) => line.split('=')),
  );

/** `drawing` has pixels, through glue of ours. `mesa` is Mesa's own display code on the kernel's card, and draws nothing. */
const DRIVERS = {
  drawing: () => ({
    execPath: lab('program', 'lavapipe', 'node'),
    env: {
      NODEVICE_SELECT: '1',
      VK_DRIVER_FILES: join(import.meta.dirname, 'vm/scanout.json'),
      LAVAPIPE: join(lab('root'), 'usr/lib/x86_64-linux-gnu/libvulkan_lvp.so'),
    },
  }),
  mesa: (machine) => ({
    execPath: lab('program', machine, 'node'),
    env: { ...variablesOf(machine), LD_PRELOAD: join(root, 'build/Release/libkernel_card.so') },
  }),
};

/** Sends lines of JSON, and matches the answers to them by their ids. */
function channel(input, output) {
  const pending = new Map();
  const failAll = (reason, to) => {
    for (const each of pending.values()) if (!to || each.to === to) each.reject(new Error(reason));
  };
  const expect = (id, to) => new Promise((resolve, reject) => pending.set(id, { resolve, reject, to }));
  createInterface({ input })
    .on('line', (line) => {
      const { id, value, error, ended, how } = JSON.parse(line);
      if (ended) failAll(`The guest's process has ended with ${how}`, ended);
      else if (error) pending.get(id).reject(new Error(error.desc ?? error));
      else pending.get(id)?.resolve(value);
    })
    .on('close', () => failAll('The guest has ended'));
  const ask = (message) => {
    output.write(`${JSON.stringify({ ...message, id: pending.size })}\n`);
    return expect(pending.size, message.to);
  };
  return { expect, ask };
}

export async function startGuest() {
  const folder = mkdtempSync(join(tmpdir(), 'vkpresent-test-'));
  const program = [folder, process.execPath, 'test/rigs/vm/agent.mjs'];
  const qemu = spawn(join(import.meta.dirname, 'vm/boot.sh'), program, {
    cwd: root,
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  const ended = once(qemu, 'exit');
  process.once('exit', () => qemu.kill('SIGKILL'));
  const consoleText = () => readFileSync(join(folder, 'console'), 'utf8');
  const agent = channel(qemu.stdout, qemu.stdin);
  await agent.expect(0).catch((cause) => Promise.reject(new Error(consoleText(), { cause })));
  const socket = connect(join(folder, 'qmp.sock')).on('error', () => {});
  const monitor = channel(socket, socket);
  const qmp = (execute, parameters = {}) => monitor.ask({ execute, arguments: parameters });
  await qmp('qmp_capabilities');

  const runnerFor =
    (to) =>
    (action, ...args) =>
      agent.ask({ to, source: String(action), args });
  const send = (...events) => qmp('input-send-event', { events });
  const finger = (type, slot, id, axis = 'x', value = 0) => ({
    type: 'mtt',
    data: { type, slot, 'tracking-id': id, axis, value: Math.round(value * 32767) },
  });
  const key = (down) => (data) => ({ type: 'key', data: { down, key: { type: 'qcode', data } } });
  let started = 0;
  return {
    qmp,
    send,
    consoleText,
    /** Runs a function in the guest. It can use only its arguments, of which the first is a context that lasts. */
    run: runnerFor(undefined),
    /** Starts a process in which that context has the library as `vk`, and its warnings. */
    async start(driver, { machine, env } = {}) {
      const [to, start] = [`process ${++started}`, DRIVERS[driver](machine)];
      await agent.ask({
        to,
        start: { ...start, env: { HOME: '/run', PATH: process.env.PATH, ...start.env, ...env } },
      });
      const kill = ({ children }, name) =>
        new Promise((resolve) => children[name].once('exit', resolve).kill('SIGKILL') || resolve());
      return { run: runnerFor(to), close: () => this.run(kill, to) };
    },
    /** From 0 to 1, on the panel. */
    touch: (x, y, slot = 0) =>
      send(
        finger('begin', slot, slot),
        { type: 'btn', data: { button: 'touch', down: true } },
        finger('data', slot, slot, 'x', x),
        finger('data', slot, slot, 'y', y),
      ),
    lift: (slot = 0) => send(finger('end', slot, -1)),
    hold: (name, down) => send(key(down)(name)),
    /** Chords of qemu's key names, such as 'shift+a'. */
    async type(...chords) {
      for (const keys of chords.map((chord) => chord.split('+')))
        await send(...keys.map(key(true)), ...keys.toReversed().map(key(false)));
    },
    /** What the first output scans out, as a function from a position to [red, green, blue]. */
    async screenshot() {
      await qmp('screendump', { filename: join(folder, 'screen.ppm') });
      const bytes = readFileSync(join(folder, 'screen.ppm'));
      const [head, width] = /^P6\s(\d+) \d+\s255\s/.exec(bytes.toString('latin1', 0, 32));
      return (x, y) => [...bytes.subarray(head.length + (y * width + x) * 3).subarray(0, 3)];
    },
    async close() {
      qemu.kill('SIGKILL');
      await ended;
      rmSync(folder, { recursive: true });
    },
  };
}
