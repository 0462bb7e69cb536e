// A canvas's frames stay on the GPU where they can, and are read back, by name, where they cannot.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, expect, test } from 'vitest';
import { layerInChild } from '../rigs/layer.mjs';
import { difference } from '../rigs/pixels';
import { fixture, runNode, tempFolder } from '../rigs/processes';
import { display } from '../rigs/rig';

beforeEach(() => display('x11'));

const check = (args, env = {}) => runNode([fixture('webgpu-routes.mjs'), ...args], { env });

test('both routes give the same pixels through resizes, colour changes and a new device, with validation silent', async () => {
  const files = ['shared', 'read'].map((name) => join(tempFolder(), name));
  const validated = { VK_INSTANCE_LAYERS: 'VK_LAYER_KHRONOS_validation', VK_LAYER_VALIDATE_SYNC: '1' };
  expect(await check(['a tour', files[0]], validated)).toMatchObject({
    code: 0,
    stdout: 'shared-image false',
  });
  expect(await check(['a tour', files[1]], { VKPRESENT_DISABLE: 'sharedImage' })).toMatchObject({
    code: 0,
    stdout: 'readback true',
  });
  const [shared, read] = files.map((file) => readFileSync(file));
  // The first ten frames and the last five are plain copies. The rest are scaled or converted, by the shader on one route and the processor on the other.
  const bytes = 150 * 70 * 4;
  expect([
    difference(shared.subarray(0, 10 * bytes), read.subarray(0, 10 * bytes)),
    difference(shared.subarray(-5 * bytes), read.subarray(-5 * bytes)),
  ]).toEqual([0, 0]);
  expect(difference(shared, read)).toBeLessThanOrEqual(1);
});

test.each([
  ['VKPRESENT_DISABLE', { VKPRESENT_DISABLE: 'shared-image' }],
  ['another GPU', layerInChild('set changing-uuid')],
])('the fallback names %s', async (reason, env) => {
  const { code, stderr } = await check(['a fallback says why', reason], env);
  expect(code, stderr).toBe(0);
});

test.each([
  'an instance from before the canvas',
  'pixels that do not arrive',
  'a child process',
  'a large frame that a software device must stretch',
  'a snapshot with nothing else to keep the process alive',
  'a snapshot that is under way at closing',
  'descriptors stay flat through resizes',
])('the check %j holds', async (name) => {
  const { code, stderr } = await check([name]);
  expect(code, stderr).toBe(0);
});
