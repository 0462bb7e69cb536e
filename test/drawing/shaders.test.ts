import { expect, test } from 'vitest';
import { limits } from 'vkpresent';
import { underWine } from '../rigs/host.mjs';
import { compile, difference, solid } from '../rigs/pixels';
import { caught, code, device, rig, validationMessages } from '../rigs/rig';
import { clearImage } from '../rigs/vulkan.mjs';

const GRADIENT = `#version 450
layout(location = 0) in vec2 uv;
layout(location = 0) out vec4 colour;
layout(push_constant) uniform Constants { float blue; };
void main() {
  if (gl_FragCoord.x < 4.0) discard;
  colour = vec4(uv, blue, 1.0);
}`;

function gradient(width, height, blue, kept) {
  const pixels = Array.from({ length: width * height }, (_, at) => {
    const [x, y] = [at % width, Math.floor(at / width)];
    return x < 4
      ? kept
      : [(x + 0.5) / width, (y + 0.5) / height, blue, 1].map((part) => Math.round(part * 255));
  });
  return Uint8Array.from(pixels.flat());
}

test("a shader's output matches the computed image, over what was drawn before, even once it is closed", async () => {
  const { gpu, swapchain } = await rig();
  const shader = await gpu.createShader(
    compile(GRADIENT, 'frag', '-e', 'paint', '--source-entrypoint', 'main'),
  );
  const [first, second] = [await swapchain.acquire(), await swapchain.acquire()];
  first.clear([1, 1, 0, 1]);
  first.draw(shader, Float32Array.of(0.6));
  second.draw(shader);
  await shader.close();
  expect(caught(() => first.draw(shader))).toMatchObject(code('CLOSED'));

  const [withConstants, without] = await Promise.all(
    [first, second].map((frame) => frame.present({ capture: true }).pixels()),
  );
  expect(difference(withConstants.data, gradient(64, 48, 0.6, [255, 255, 0, 255]))).toBeLessThanOrEqual(1);
  expect(difference(without.data, gradient(64, 48, 0, [0, 0, 0, 255]))).toBeLessThanOrEqual(1);
});

test('what is not a fragment shader that we can run is refused with the reason', async () => {
  const gpu = await device();
  const good = compile(GRADIENT);
  const sampler =
    '#version 450\nlayout(binding = 0) uniform sampler2D image; layout(location = 0) out vec4 colour; void main() { colour = texture(image, vec2(0)); }';
  const cases = [
    [Buffer.from(GRADIENT), 'magic number'],
    [new Uint8Array(), 'magic number'],
    [good.subarray(0, good.length - 1), 'multiple of 4'],
    [good.subarray(0, good.length - 8), 'cut short'],
    [compile('#version 450\nvoid main() { gl_Position = vec4(0); }', 'vert'), 'no fragment entry point'],
    [compile(sampler), 'descriptors'],
    [compile(GRADIENT.replace('0) in', '1) in')), 'past location 0'],
    [Buffer.from(good).fill(9, 5, 6), 'SPIR-V 1.9'],
    [new Uint8Array(limits.shaderBytes + 4), `at most ${limits.shaderBytes} bytes`],
    ['shader.spv', 'typed array'],
  ];
  for (const [spirv, reason] of cases) await expect(gpu.createShader(spirv)).rejects.toThrow(reason);
});

test("too many push constants, or another device's shader, leave the frame usable", async () => {
  const { gpu, swapchain } = await rig();
  const spirv = compile(GRADIENT);
  const [shader, foreign] = [await gpu.createShader(spirv), await (await device()).createShader(spirv)];
  const frame = await swapchain.acquire();
  const most = gpu.info.limits.pushConstantBytes;
  expect(() => frame.draw(shader, new Uint8Array(most + 1))).toThrow(`at most ${most} bytes`);
  expect(() => frame.draw(foreign)).toThrow(TypeError);
  frame.draw(shader, new Uint8Array(most));
  expect(
    difference((await frame.present({ capture: true }).pixels()).data, gradient(64, 48, 0, [0, 0, 0, 255])),
  ).toBeLessThanOrEqual(1);
});

test("record lets the caller's own Vulkan code draw, and keeps the frame out of reach meanwhile", async () => {
  const { gpu, swapchain } = await rig();
  const frame = await swapchain.acquire();
  expect(() => frame.record(() => JSON.parse('{'))).toThrow(SyntaxError);
  frame.record((handles) => {
    for (const use of [() => frame.present(), () => frame.discard()])
      expect(caught(use)).toMatchObject(code('INVALID_STATE'));
    clearImage(gpu, handles, [1, 0, 1, 1]);
  });
  expect((await frame.present({ capture: true }).pixels()).data).toEqual(solid(64, 48, [255, 0, 255, 255]));
});

// Under Wine the messages go to a log.
if (!underWine) {
  test('a deliberate misuse is caught, by core and by synchronization validation', async () => {
    const { gpu, swapchain } = await rig();
    const frame = await swapchain.acquire();
    const COLOR_ATTACHMENT_OPTIMAL = 2;
    frame.record((handles) => {
      clearImage(gpu, handles, [1, 0, 0, 1]);
      clearImage(gpu, handles, [0, 1, 0, 1]);
      clearImage(gpu, { ...handles, layout: COLOR_ATTACHMENT_OPTIMAL }, [0, 0, 1, 1]);
    });
    frame.discard();
    await gpu.close();
    const ids = validationMessages.splice(0).map(({ severity, id }) => `${severity} ${id}`);
    expect(ids).toContain('error SYNC-HAZARD-WRITE-AFTER-WRITE');
    expect(ids).toContainEqual(expect.stringMatching(/^error VUID-vkCmdClearColorImage-imageLayout/));
  });
}
