import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { launch, root } from './processes';

/** Starts Windows Node on the current display. */
export function wine(driver, args, { env = {}, ...options } = {}) {
  return launch(join(root, 'scripts/wine-node.sh'), [driver, ...args], {
    // So that the script can still end Wine's processes.
    killSignal: 'SIGTERM',
    env: {
      VKPRESENT_ADDON: 'prebuilds/win32-x64/vkpresent.node',
      VK_LOADER_DRIVERS_SELECT: undefined,
      VK_LAYER_PATH: join(root, 'build/layer'),
      WINE_PRELOAD: join(root, 'build/Release/libwine_bridge.so'),
      NO_COLOR: '1',
      ...env,
    },
    ...options,
  });
}

/** From under Wine: posts messages to a window, and says whether it is 'open', 'sizing' or 'gone'. */
export const poke = ({ hwnd }, ...words) =>
  execFileSync(join(root, 'build/poke.exe'), [hwnd, ...words].map(String)).toString();
