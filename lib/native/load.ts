import { existsSync, readFileSync } from 'node:fs';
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

function advice(): string[] {
  if (process.env.VKPRESENT_ADDON)
    return [
      'The addon that VKPRESENT_ADDON names does not load. Unset it, or build one and name that:',
      ...build(),
    ];
  if (process.platform !== 'linux') return [`vkpresent runs only on Linux, and this is ${process.platform}.`];
  if (!existsSync(resolve(ROOT, 'binding.gyp')))
    return ['vkpresent cannot find its package, and so its addon. Tell your bundler to leave it external.'];
  return [
    `vkpresent has no native addon that loads on linux-${process.arch}. To build one on Debian:`,
    ...build(),
  ];
}

function build(): string[] {
  // With the headers that came with Node, node-gyp has nothing to download.
  const prefix = resolve(process.execPath, '../..');
  const headers = existsSync(resolve(prefix, 'include/node/common.gypi')) ? ` --nodedir "${prefix}"` : '';
  return [`  apt-get install ${buildPackages()}`, `  npx node-gyp rebuild --directory "${ROOT}"${headers}`];
}

/** Loads a local build if there is one, else the prebuild. VKPRESENT_ADDON names any other file. */
export function loadAddon(): Addon {
  try {
    const finder = createRequire(__filename)('node-gyp-build') as { path(root: string): string };
    // Not through require(): each copy of this module, as test runners make them, needs its own.
    const module = { exports: {} };
    const named = process.env.VKPRESENT_ADDON;
    process.dlopen(module, named ? resolve(named) : finder.path(ROOT));
    return module.exports as Addon;
  } catch (error) {
    throw new VulkanError(
      'ERR_VK_NO_ADDON',
      [...advice(), `The cause: ${messageOf(error).split('\n')[0] ?? ''}`].join('\n'),
    );
  }
}
