// A kiosk on a real kernel: its card, its evdev, udev and libinput. docs/tested.md says which parts are ours.
import { afterAll, beforeAll, describe, expect, onTestFailed, test, vi } from 'vitest';
import { launch, root } from '../rigs/processes';
import { closeLater } from '../rigs/rig';
import { startGuest } from '../rigs/vm.mjs';

// The guest's processor is emulated, and shares its core with other tests.
const LONG = 900_000;
vi.setConfig({ testTimeout: LONG, hookTimeout: LONG });
const poll = (read) => expect.poll(read, { timeout: LONG / 3, interval: 200 });
const [WHITE, ORANGE, BLUE] = [
  [255, 255, 255],
  [255, 96, 32],
  [16, 32, 64],
];
const RELOAD =
  'udevadm control --reload --timeout 600; udevadm trigger --action add --subsystem-match input; udevadm settle --timeout 600';

let guest;
beforeAll(async () => void (guest = await startGuest()), LONG);
afterAll(() => guest?.close(), LONG);

const sh = (command) => guest.run(({ sh }, text) => sh(text), command);
const onConsole = () => sh('cat /dev/vcs1');

describe('with pixels', () => {
  let app;
  beforeAll(async () => {
    await sh(`printf 'XKBLAYOUT="de"\\n' >/etc/default/keyboard; sleep inf </dev/tty1 &>/dev/null &`);
    app = await guest.start('drawing');
    await app.run(async (it) => void (it.device = await it.vk.openDevice({ target: { kind: 'display' } })));
  }, LONG);
  afterAll(() => app?.close(), LONG);

  /** A blue page with an orange corner at its top left, and a white mark wherever it is touched. */
  async function openKiosk(rotation) {
    onTestFailed(() => console.error(guest.consoleText()));
    closeLater({ close: () => app.run(({ screen }) => screen.close()) });
    await app.run(async (it, rotation) => {
      const screen = (it.screen = await it.device.createSwapchain({ kind: 'display', rotation }));
      const draw = async (marks) => {
        const frame = await screen.acquire();
        const box = (bytes, x, y) =>
          frame.upload(new Uint8Array(bytes), { width: 1, height: 1, into: { x, y, width: 8, height: 8 } });
        frame.clear([16 / 255, 32 / 255, 64 / 255, 1]);
        box([255, 96, 32, 255], 0, 0);
        for (const { x, y } of marks) box([255, 255, 255, 255], Math.round(x) - 4, Math.round(y) - 4);
        await frame.present().presented();
      };
      await draw([]);
      it.events = [];
      it.input = await it.vk.openInput(screen);
      for (const type of ['pointerdown', 'pointerup', 'pointermove', 'wheel', 'keydown', 'keyup', 'text'])
        it.input.on(type, ({ timeNs, ...event }) =>
          it.events.push({ ...event, ageMs: Number(process.hrtime.bigint() - timeNs) / 1e6 }),
        );
      it.input.on('pointerdown', (event) => draw([event]));
    }, rotation);
  }
  const eventsOf = (type) => app.run(({ events }, type) => events.filter((each) => each.type === type), type);
  const typed = async () => (await eventsOf('text')).map(({ text }) => text).join('');
  const near = (value) => expect.closeTo(value, 0);
  async function tap(x, y) {
    await guest.touch(x, y);
    await guest.lift();
  }

  test.each([
    [90, [639, 0], [60, 480]],
    [180, [639, 479], [480, 420]],
    [270, [0, 479], [420, 160]],
    [0, [0, 0], [160, 60]],
  ])(
    'turned by %i, the picture has its corner at %j, and a touch leaves its mark under the finger',
    async (rotation, corner, [x, y]) => {
      await openKiosk(rotation);
      await tap(0.25, 0.125);
      await poll(async () => (await guest.screenshot())(160, 60)).toEqual(WHITE);
      const at = await guest.screenshot();
      expect([at(...corner), at(170, 60), at(160, 70)]).toEqual([ORANGE, BLUE, BLUE]);
      await poll(() => eventsOf('pointerup')).toMatchObject([
        { x: near(x), y: near(y), pointerType: 'touch', timeSource: 'kernel' },
      ]);
    },
  );

  test("an event has the kernel's time, however long JavaScript was busy", async () => {
    await openKiosk(0);
    const blocked = app.run(({ sh }) => sh('touch /run/busy; until [[ -e /run/free ]]; do sleep 0.1; done'));
    await poll(() => sh('ls /run')).toContain('busy');
    await tap(0.5, 0.5);
    await sh('sleep 1; touch /run/free');
    await blocked;
    await poll(async () => (await guest.screenshot())(320, 240)).toEqual(WHITE);
    expect((await eventsOf('pointerdown'))[0].ageMs).toBeGreaterThan(1000);
  });

  test("keys have the console's layout and repeat, Ctrl-C interrupts, and they reach the console only once input is closed", async () => {
    await openKiosk(90);
    await app.run((it) => void process.on('SIGINT', () => (it.wasInterrupted = true)));
    await guest.type('shift+y', 'equal', 'e', 'ctrl+c', 'alt+f2');
    await poll(async () => (await eventsOf('keyup')).length).toBe(8);
    expect([(await typed()).replace(/(.)\1+/g, '$1'), await sh('cat /sys/class/tty/tty0/active')]).toEqual([
      'Zé',
      'tty1\n',
    ]);
    await poll(() => app.run(({ wasInterrupted }) => wasInterrupted)).toBe(true);
    await guest.hold('x', true);
    await poll(() => eventsOf('keydown')).toContainEqual(
      expect.objectContaining({ code: 'KeyX', repeat: true }),
    );
    await guest.hold('x', false);
    await poll(() => eventsOf('keyup')).toContainEqual(expect.objectContaining({ code: 'KeyX' }));
    await app.run(({ input }) => input.close());
    await guest.type('o', 'k');
    await poll(onConsole).toMatch(/^o+k+ /);
  });

  test('a mouse that is plugged in later moves, clicks and scrolls, and lets go when it is unplugged', async () => {
    await openKiosk(90);
    await guest.qmp('device_add', { driver: 'virtio-mouse-pci', id: 'mouse' });
    const button = (button, down) => guest.send({ type: 'btn', data: { button, down } });
    await poll(async () => {
      await guest.send({ type: 'rel', data: { axis: 'x', value: 2000 } });
      return (await eventsOf('pointermove')).at(-1);
    }).toMatchObject({ x: 479, y: 320, pointerType: 'mouse' });
    await button('wheel-down', true);
    await button('wheel-down', false);
    await button('right', true);
    await poll(() => eventsOf('pointerdown')).toMatchObject([{ button: 2, x: 479 }]);
    expect(await eventsOf('wheel')).toMatchObject([{ deltaX: 0, deltaY: 120 }]);
    await guest.qmp('device_del', { id: 'mouse' });
    await poll(() => eventsOf('pointerup')).toMatchObject([{ button: 2, buttons: 0 }]);
  });

  test("a canvas gets this input as the DOM's events", async () => {
    closeLater({ close: () => app.run(({ canvas }) => canvas.close()) });
    await app.run(async (it) => {
      const { openCanvas } = await it.load('vkpresent/webgpu');
      const gpu = { requestAdapter: async () => ({}) };
      it.canvas = await openCanvas({ target: { kind: 'display', rotation: 90 }, gpu });
      it.canvas.addEventListener('click', ({ offsetX, offsetY }) => (it.click = [offsetX, offsetY]));
    });
    await poll(() => tap(0.25, 0.125).then(() => app.run(({ click }) => click))).toEqual([
      near(60),
      near(480),
    ]);
  });

  test.each([
    ['Virtual-1', [{ x: near(480), y: near(60) }]],
    ['DP-7', []],
  ])(
    "udev's calibration counts, and a touch screen that it ties to %s gives input only there",
    async (output, touches) => {
      const rule = `ENV{ID_INPUT_TOUCHSCREEN}=="1", ENV{WL_OUTPUT}="${output}", ENV{LIBINPUT_CALIBRATION_MATRIX}="-1 0 1 0 1 0"`;
      await sh(`mkdir -p /run/udev/rules.d; echo '${rule}' >/run/udev/rules.d/99-touch.rules; ${RELOAD}`);
      closeLater({ close: () => sh(`rm /run/udev/rules.d/*; ${RELOAD}`) });
      await openKiosk(0);
      await tap(0.25, 0.125);
      await guest.type('a');
      await poll(typed).toContain('a');
      await poll(() => eventsOf('pointerdown')).toMatchObject(touches);
    },
  );

  test('with no permission, the error has the cure, and a second try can succeed', async () => {
    await openKiosk(0);
    const outcomes = await app.run(async ({ vk, input, screen }) => {
      await input.close();
      process.seteuid(65534);
      const refusal = await vk.openInput(screen).catch(({ code, message }) => `${code}: ${message}`);
      process.seteuid(0);
      return [refusal, (await vk.openInput(screen)).closed];
    });
    expect(outcomes).toEqual([
      expect.stringMatching(/^ERR_VK_UNSUPPORTED: .*\/dev\/input\/event.* group input/),
      false,
    ]);
  });

  test('while nothing happens, neither input nor hotplug wakes its thread', async () => {
    await openKiosk(0);
    const wakes = () =>
      app.run(({ sh }) =>
        sh(
          `cd /proc/${process.pid}/task; grep -h ^voluntary $(grep -l 'vkp-window\\|vkp-hotplug' */comm | sed s/comm/status/)`,
        ),
      );
    await poll(async () => {
      const before = await wakes();
      await sh('sleep 3');
      return [before.trim().split('\n').length, (await wakes()) === before];
    }).toEqual([2, true]);
  });

  test('a crash gives the keyboard back', async () => {
    expect(await app.run(({ warnings }) => warnings)).toEqual([]);
    await app.run(
      async ({ vk, device }) => void (await vk.openInput(await device.createSwapchain({ kind: 'display' }))),
    );
    await guest.type('n');
    await app.close();
    await guest.type('u', 'p');
    await poll(onConsole).toMatch(/^[ok]*u+p+ /);
  });
});

test('examples/kiosk.mjs paints under the finger, clears, and ends with its chord', async () => {
  const app = closeLater(await guest.start('drawing'));
  await app.run(
    ({ load }, file) => process.argv.splice(2) && load(file).then(() => {}),
    `${root}/examples/kiosk.mjs`,
  );
  const colours = async () => {
    const at = await guest.screenshot();
    return [at(630, 240), at(160, 60)];
  };
  await poll(colours).toEqual([ORANGE, BLUE]);
  await guest.touch(0.25, 0.125);
  await guest.lift();
  await poll(colours).toEqual([ORANGE, WHITE]);
  await guest.type('c');
  await poll(colours).toEqual([ORANGE, BLUE]);
  await guest.type('ctrl+alt+q');
  await poll(() => app.run(({ sh }) => sh(`cat /proc/${process.pid}/task/*/comm`))).not.toContain('vkp-');
  expect(await app.run(({ warnings }) => warnings)).toEqual([]);
});

test('examples/kiosk.service is a sound unit', async () => {
  expect(await launch('systemd-analyze', ['verify', 'examples/kiosk.service']).ended).toMatchObject({
    code: 0,
    stderr: expect.not.stringContaining('kiosk.service'),
  });
});

test.each(['forky-nvk', 'trixie-nvk'])(
  'on %s, a display that is plugged in is found, shows frames and can be switched off, and input to display is measured',
  async (machine) => {
    onTestFailed(() => console.error(guest.consoleText()));
    const sysfs = (name) => `/sys/class/drm/card0-Virtual-2/${name}`;
    const plug = (state) =>
      sh(
        `echo ${state} >${sysfs('status')}; echo change 00000000-0000-0000-0000-000000000000 HOTPLUG=1 >/sys/class/drm/card0/uevent`,
      );
    await plug('off');
    const app = closeLater(await guest.start('mesa', { machine }));
    const show = (display) =>
      app.run(async ({ device, screens }, display) => {
        screens[display] ??= await device.createSwapchain({
          kind: 'display',
          display,
          width: 640,
          height: 480,
        });
        return (await (await screens[display].acquire()).present().presented()).status;
      }, display);
    await app.run(async (it) => {
      Object.assign(it, { screens: {}, device: await it.vk.openDevice({ target: { kind: 'display' } }) });
      it.device.on('displays', (displays) => (it.connectors = displays.map(({ connector }) => connector)));
    });
    const connectors = () => app.run(({ connectors }) => connectors);
    expect(await show('Virtual-1')).toBe('presented');
    await plug('on');
    await poll(connectors).toEqual(['Virtual-1', 'Virtual-2']);
    expect(await show('Virtual-2')).toBe('presented');

    await app.run(async (it) => {
      const screen = it.screens['Virtual-1'];
      const recorder = new (await it.load('vkpresent/bench')).Recorder(screen, {
        onFrame: (frame) => (it.measured = frame),
      });
      (await it.vk.openInput(screen)).once('keydown', async (key) =>
        recorder.track((await screen.acquire()).present(), { input: [key] }),
      );
    });
    await guest.type('a');
    await poll(
      async () =>
        (await show('Virtual-1')) &&
        app.run(({ measured }) => measured?.inputToDisplay > measured?.untilDisplayed),
    ).toBe(true);

    const power = async (on) => {
      await app.run(({ screens }, on) => screens['Virtual-2'].setDisplayPower(on), on);
      return (await sh(`cat ${sysfs('dpms')}`)).trim();
    };
    expect([await power(false), await show('Virtual-1'), await power(true), await show('Virtual-2')]).toEqual(
      ['Off', 'presented', 'On', 'presented'],
    );

    await plug('off');
    await poll(connectors).toEqual(['Virtual-1']);
    await plug('on');
    await poll(connectors).toEqual(['Virtual-1', 'Virtual-2']);
    expect(await show('Virtual-2')).toBe('presented');
    await app.run(({ screens }) => screens['Virtual-2'].close().then(() => delete screens['Virtual-2']));
    // Mesa 25 fails the first flip on a display whose swapchain was closed.
    expect(await show('Virtual-2')).toBe(machine === 'trixie-nvk' ? 'out-of-date' : 'presented');
    expect([await show('Virtual-2'), await app.run(({ warnings }) => warnings)]).toEqual(['presented', []]);
  },
);
