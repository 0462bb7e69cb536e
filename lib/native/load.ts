import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { messageOf, VulkanError } from '../errors';
import type { Addon } from './addon';

const ROOT = resolve(__dirname, '../..');

/** Loads a local build if there is one, else the prebuild. VKPRESENT_ADDON names any other file. */
export function loadAddon(): Addon {
  try {
    const finder = createRequire(__filename)('node-gyp-build') as { path(root: string): string };
    // Not through require(): each copy of this module, as test runners make them, needs its own.
    const module = { exports: {} };
    process.dlopen(module, process.env.VKPRESENT_ADDON ?? finder.path(ROOT));
    return module.exports as Addon;
  } catch (error) {
    throw new VulkanError(
      'ERR_VK_NO_ADDON',
      [
        `vkpresent has no native addon that loads on ${process.platform}-${process.arch}. To build one on Debian:`,
        '  apt-get install g++ make python3 pkg-config libvulkan-dev libxcb1-dev libxcb-randr0-dev libwayland-dev wayland-protocols',
        `  npx node-gyp rebuild --directory "${ROOT}"`,
        `The cause: ${messageOf(error).split('\n')[0] ?? ''}`,
      ].join('\n'),
    );
  }
}
