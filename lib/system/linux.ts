import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { System } from './system';
import { UnixSockets } from './unix-sockets';

function buildPackages(root: string): string {
  try {
    return readFileSync(resolve(root, 'native/build-packages.txt'), 'utf8').trim();
  } catch {
    // A bundler has moved this code away from its package.
    return '(the packages that docs/install.md lists)';
  }
}

export const LINUX: System = {
  windowSystems: { wayland: { variable: 'WAYLAND_DISPLAY' }, x11: { variable: 'DISPLAY' } },
  advice: {
    drivers:
      'On Debian, `apt-get install mesa-vulkan-drivers` gives those of most GPUs, and lavapipe, which needs none.',
    display:
      'Without a screen, start one with `npx vkpresent run -- COMMAND` or startDisplay() of vkpresent/testing.',
    headless:
      'Debian 13 has one that does. Else use a window, on the display that `npx vkpresent run -- COMMAND` makes.',
    otherTarget: 'Or present to another target: `npx vkpresent run -- COMMAND` makes a display for windows.',
    webgpu: `Install a Vulkan driver; on Debian: apt-get install mesa-vulkan-drivers
Without a GPU that must be Mesa 25 or later, as Debian 13 has. Debian 12's lavapipe is too old, and bookworm-backports has a newer one.
Or use SwiftShader there: apt-get install chromium-common, set VK_ICD_FILENAMES=/usr/lib/chromium/vk_swiftshader_icd.json, and draw to a window, as under npx vkpresent run.`,
  },
  addonAdvice(root) {
    if (process.platform !== 'linux')
      return `It runs only on Linux and Windows, and this is ${process.platform}.`;
    // With the headers that came with Node, node-gyp has nothing to download.
    const prefix = resolve(process.execPath, '../..');
    const headers = existsSync(resolve(prefix, 'include/node/common.gypi')) ? ` --nodedir "${prefix}"` : '';
    return `To build one on Debian:\n  apt-get install ${buildPackages(root)}\n  npx node-gyp rebuild --directory "${root}"${headers}`;
  },
  rendezvous: (key) => new UnixSockets(key),
};
