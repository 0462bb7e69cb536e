import { NamedPipes } from './named-pipes';
import type { System } from './system';

const GET_DRIVER =
  "Install your GPU's current driver from NVIDIA, AMD or Intel. A machine with no GPU needs Mesa's lavapipe.";

export const WINDOWS: System = {
  windowSystems: { win32: {} },
  notLinux: 'is for Linux only, and this is Windows.',
  advice: {
    drivers: GET_DRIVER,
    display: 'Run the program in the desktop of a user who is signed in, and not as a service.',
    headless: "Windows' drivers have none, so use a window.",
    otherTarget: 'Or present to a window of openWindow().',
    webgpu: GET_DRIVER,
  },
  addonAdvice: () =>
    'On Windows it needs x64 Node, and the tarball that `npm pack` makes on Debian, which has the addon for win32-x64.',
  rendezvous: (key) => new NamedPipes(key),
};
