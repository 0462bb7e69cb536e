// The command and the example, on the modelled card.
import { expect, test } from 'vitest';
import { cli, node, runNode } from '../rigs/processes';
import { row, shared } from '../rigs/rig';

const source = row.schedule ? 'present-timing' : 'present-wait';
const BENCH = [cli, 'bench', '--surface', 'display', '--frames', '10', '--warmup', '2'];

test('info lists the displays and their mechanisms, or says why there is none', async () => {
  const { devices } = JSON.parse((await runNode([cli, 'info', '--json'])).stdout);
  expect(devices.find(({ type }) => type !== 'software')).toMatchObject({
    displays: [{ index: 0 }, {}, {}, { index: 3 }],
    surfaces: { display: { mechanisms: { wait: row.wait }, displayTime: source, presentModes: ['fifo'] } },
  });
  expect((await runNode([cli, 'info'])).stdout).toMatch(/display 3 +DP-4, .*: 640x360 at 60 Hz, /);
  shared.card.fail('held');
  expect((await runNode([cli, 'info'])).stdout).toContain(
    'on display: unavailable: A desktop or another process holds',
  );
});

test('bench measures the display and the mode that are named', async () => {
  const { code, stdout } = await runNode([
    ...BENCH,
    '--display',
    '1',
    '--size',
    '320x200',
    '--refresh-hz',
    '120',
    '--json',
  ]);
  expect([code, JSON.parse(stdout).runs]).toMatchObject([
    0,
    [{ surface: 'display', width: 320, dropped: 0, sources: { [source]: 10 } }],
  ]);
  expect(shared.card.log('mode')).toMatchObject([{ output: 1n, period: 8_333_333n }]);
  expect(await runNode([...BENCH, '--size', '1080p'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('640x360 at 60 Hz'),
  });
  expect(await runNode([cli, 'bench', '--display', '1'])).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('need --surface display'),
  });
});

test.each(['presentBarrier', 'presentId,presentId2,presentFence'])(
  'watch follows a program on a display (%j disabled in it)',
  async (disable) => {
    const program = ['sh', '-c', '"$@" >&2', 'sh', process.execPath, ...BENCH, '--disable', disable];
    const { code, stdout } = await runNode([cli, 'watch', '--json', '--', ...program]);
    expect([code, JSON.parse(stdout).runs]).toMatchObject([
      0,
      [{ surface: 'display', width: 640, frameCount: 12, noDisplayTime: null }],
    ]);
  },
);

test('examples/display-wall.mjs drives every display as it comes, and gives them back on Ctrl-C', async () => {
  shared.card.fail('off-1');
  const { child, ended } = node(['examples/display-wall.mjs'], {
    env: { VK_INSTANCE_LAYERS: 'VK_LAYER_KHRONOS_validation' },
  });
  const lit = () => new Set(shared.card.log('flip').map(({ output }) => output)).size;
  await expect.poll(lit, { timeout: 60_000 }).toBe(3);
  shared.card.plug(1, true);
  await expect.poll(lit).toBe(4);
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ code: 0, stdout: expect.not.stringContaining('Validation') });
  expect(shared.card.log('blank')).toHaveLength(4);
});
