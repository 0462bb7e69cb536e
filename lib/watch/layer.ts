import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { VulkanError } from '../errors';
import { dataFoldersWith } from '../support/data-folders';

const ROOT = resolve(__dirname, '../..');

/**
 * The XDG_DATA_DIRS with which the loader finds our layer as an implicit one. That is above all explicit ones, and
 * stays when a launcher sets the loader's variables.
 *
 * Its manifest is part of the package. A process may outlive `watch`, and would go on searching a temporary folder,
 * whose name any user can take once it is deleted.
 */
export function dataFoldersWithLayer(): string {
  const prebuild = `linux-${process.arch}`;
  const [build] =
    Object.entries({ local: 'build/Release', [prebuild]: `prebuilds/${prebuild}` }).find(([, folder]) =>
      existsSync(join(ROOT, folder, 'vkpresent_layer.so')),
    ) ?? [];
  if (!build)
    throw new VulkanError(
      'ERR_VK_NO_ADDON',
      `vkpresent has no Vulkan layer for this machine. Build it: npx node-gyp rebuild --directory "${ROOT}"`,
    );
  if (ROOT.includes(':'))
    throw new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `The Vulkan loader cannot search ${ROOT}. Install vkpresent at a path without a colon.`,
    );
  return dataFoldersWith(join(ROOT, 'assets/layers', build));
}
