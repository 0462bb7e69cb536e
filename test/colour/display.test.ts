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

test('any other gets the next wish', async () => {
  expect(await run({})).toMatchObject({ code: 0, stdout: 'srgb 8\n', stderr: '' });
});
