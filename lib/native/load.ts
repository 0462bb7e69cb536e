import { closeSync, existsSync, openSync } from 'node:fs';
import { createRequire } from 'node:module';
import { devNull } from 'node:os';
import { resolve } from 'node:path';
import { messageOf, throwIfExhausted, VulkanError } from '../errors';
import { system } from '../system';
import type { Addon } from './addon';

const ROOT = resolve(__dirname, '../..');

function advice(): string {
  if (process.env.VKPRESENT_ADDON)
    return `The addon that VKPRESENT_ADDON names does not load. Unset it, or name another. ${system.addonAdvice(ROOT)}`;
  if (!existsSync(resolve(ROOT, 'binding.gyp')))
    return 'vkpresent cannot find its package, and so its addon. Tell your bundler to leave it external.';
  return `vkpresent has no native addon that loads on this ${process.arch} machine. ${system.addonAdvice(ROOT)}`;
}

/** Loads a local build if there is one, else the prebuild. VKPRESENT_ADDON names any other file. */
export function loadAddon(): Addon {
  try {
    // The finder takes a folder that it cannot read for an empty one.
    closeSync(openSync(devNull, 'r'));
    const finder = createRequire(__filename)('node-gyp-build') as { path(root: string): string };
    // Not through require(): each copy of this module, as test runners make them, needs its own.
    const module = { exports: {} };
    const named = process.env.VKPRESENT_ADDON;
    process.dlopen(module, named ? resolve(named) : finder.path(ROOT));
    return module.exports as Addon;
  } catch (error) {
    throwIfExhausted(error);
    throw new VulkanError(
      'ERR_VK_NO_ADDON',
      `${advice()}\nThe cause: ${messageOf(error).split('\n')[0] ?? ''}`,
    );
  }
}
