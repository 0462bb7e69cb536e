// HDR on a direct display, by the modelled card's log.
import { expect, test } from 'vitest';
import { node } from '../rigs/processes';
import { shared } from '../rigs/rig';

const script = `import { openDevice } from 'vkpresent';
  const target = { kind: 'display' };
  const device = await openDevice({ target, validation: true });
  const hdrMetadata = { maxLuminance: 1000, minLuminance: 0.05, maxContentLightLevel: 900, maxFrameAverageLightLevel: 300 };
  const swapchain = await device.createSwapchain(target, { colorSpace: ['rec2100-pq', 'srgb'], hdrMetadata });
  for (const change of [{}, { imageCount: 6 }, { hdrMetadata: { ...hdrMetadata, maxContentLightLevel: 700 } }]) {
    await swapchain.configure(change);
    for (let count = 0; count < 2; count++) await (await swapchain.acquire()).present().presented();
  }
  console.log(swapchain.colorSpace, swapchain.bitDepth);
  await device.close();`;
const run = (env) => node(['--input-type=module', '-e', script], { env }).ended;

test('an HDR monitor gets BT.2020, PQ and the metadata, through a recreation and a change', async () => {
  expect(await run({ KMS_HDR: '1' })).toMatchObject({ code: 0, stdout: 'rec2100-pq 10\n', stderr: '' });
  expect(shared.card.log('colorspace')).toContainEqual(expect.objectContaining({ value: 9n }));
  const told = shared.card.log('hdr').filter(({ eotf }) => eotf === 2n);
  expect([told[0], told.at(-1)]).toMatchObject([
    { maxNits: 1000n, maxCll: 900n, maxFall: 300n },
    { maxCll: 700n },
  ]);
});

test.each([
  ['also if nothing more is shown', '', ''],
  [
    'with a frame still held',
    'const held = await swapchain.acquire();',
    "await show(); console.log(readFileSync(process.env.KMS_DIR + '/log', 'utf8').match(/eotf=\\d/g).at(-1));",
  ],
])('the connector leaves HDR when the swapchain does, %s', async (_, before, after) => {
  const leaving = `import { readFileSync } from 'node:fs';
    import { openDevice } from 'vkpresent';
    const target = { kind: 'display' };
    const swapchain = await (await openDevice({ target })).createSwapchain(target, { colorSpace: 'rec2100-pq' });
    const show = async () => (await swapchain.acquire()).present().presented();
    await show();
    ${before}
    await swapchain.configure({ colorSpace: 'srgb' });
    ${after}
    await swapchain.device.close();`;
  const { stdout } = await node(['--input-type=module', '-e', leaving], { env: { KMS_HDR: '1' } }).ended;
  expect(stdout).toBe(after && 'eotf=0\n');
  const changes = shared.card.log('colorspace').map(({ value }) => value);
  expect([changes.includes(9n), changes.at(-1), shared.card.log('hdr').at(-1).eotf]).toEqual([true, 0n, 0n]);
});

test('coming back from another console neither blanks the screen nor leaves HDR', async () => {
  const looping = `import { openDevice } from 'vkpresent';
    const target = { kind: 'display' };
    const swapchain = await (await openDevice({ target })).createSwapchain(target, { colorSpace: 'rec2100-pq' });
    for await (const frame of swapchain.frames()) frame.present();`;
  const { child, ended } = node(['--input-type=module', '-e', looping], { env: { KMS_HDR: '1' } });
  const moreOf = (kind, count) => {
    const before = shared.card.log(kind).length;
    return expect
      .poll(() => shared.card.log(kind).length, { timeout: 60_000 })
      .toBeGreaterThan(before + count);
  };
  await moreOf('flip', 5);
  shared.card.fail('vt-away');
  await moreOf('refused', 0);
  shared.card.heal();
  await moreOf('flip', 20);
  const seen = [shared.card.log('blank'), new Set(shared.card.log('colorspace').map(({ value }) => value))];
  child.kill('SIGKILL');
  await ended;
  shared.card.reset();
  expect(seen).toEqual([[], new Set([9n])]);
});

test('any other monitor gets the next space', async () => {
  expect(await run({})).toMatchObject({ code: 0, stdout: 'srgb 8\n', stderr: '' });
});
