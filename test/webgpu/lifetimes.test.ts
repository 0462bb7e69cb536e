// What becomes of a canvas's work when it closes or fails, and what it leaves behind.
import { expect, test } from 'vitest';
import { layerInChild } from '../rigs/layer.mjs';
import { fixture, node } from '../rigs/processes';
import { display } from '../rigs/rig';

test.each([
  ['a worker that comes after closing'],
  ['closing in a callback'],
  ['closing with a reader pending'],
  ['closing while a body arrives'],
  ['a timer that is cleared by its number'],
  ["the caller's window"],
  ['closing the Vulkan device'],
  ['collection'],
  ['snapshots of a canvas that is not shown'],
  ['a device from before the canvas'],
  ['an error that is handled', 'rule vkAcquireNextImageKHR result -1 10 2 -1'],
  ['a space that cannot be had', 'set deep-formats'],
])('the check %j holds', async (name, ...commands) => {
  await display('x11');
  const env = layerInChild(...commands);
  const { code, stderr } = await node(['--expose-gc', fixture('webgpu-lifetimes.mjs'), name], { env }).ended;
  expect(code, stderr).toBe(0);
});
