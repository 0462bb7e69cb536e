// A fragment shader with push constants. It needs glslangValidator, from Debian's glslang-tools.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openDevice, openWindow } from 'vkpresent';

const cwd = mkdtempSync(join(tmpdir(), 'rings-'));
execFileSync('glslangValidator', ['-V', join(import.meta.dirname, 'rings.frag')], { cwd });
const spirv = readFileSync(join(cwd, 'frag.spv'));
rmSync(cwd, { recursive: true });

const window = await openWindow({ title: 'Shader', width: 640, height: 360 });
const device = await openDevice({ target: window });
const shader = await device.createShader(spirv);
const swapchain = await device.createSwapchain(window);

for await (const frame of swapchain.frames()) {
  frame.draw(shader, Float32Array.of(performance.now() / 1000, frame.width / frame.height));
  frame.present();
}
await device.close();
