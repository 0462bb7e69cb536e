import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { messageOf, VulkanError } from '../errors';
import type { Addon } from './addon';

const ROOT = resolve(__dirname, '../..');

function buildPackages(): string {
  try {
    return readFileSync(resolve(ROOT, 'native/build-packages.txt'), 'utf8').trim();
  } catch {
    // A bundler has moved this code away from its package.
    return '(the packages that docs/install.md lists)';
  }
}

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
        `  apt-get install ${buildPackages()}`,
        `  npx node-gyp rebuild --directory "${ROOT}"`,
        `The cause: ${messageOf(error).split('\n')[0] ?? ''}`,
      ].join('\n'),
    );
  }
}
