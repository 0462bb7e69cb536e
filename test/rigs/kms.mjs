// The modelled card of test/rigs/kms, for tests and benchmarks. It needs one of the lab's machines.
import { constants, existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Each lasts for as long as a file of its name is in the card's folder. */
const FAULTS = {
  forbidden: 'opening the card is not permitted',
  held: 'another process was first to open it',
  unplug: 'no display is connected, but flips go on',
  reject: 'flips are refused',
  'vt-away': 'another console has the display',
  stall: 'no events arrive',
  ...Object.fromEntries(
    [0, 1, 2, 3].flatMap((output) => [
      [`off-${output}`, 'that display is not connected, but its flips go on'],
      [`dead-${output}`, 'its flips are refused'],
    ]),
  ),
};

/**
 * The variables that give a process the card. The first mode is the preferred one, and 1920x1080i50 is interlaced.
 * `|` parts one display's modes from the next one's, and the last list serves the rest. `phases` say when each display
 * refreshes, in whole ms, on a grid that all processes share.
 */
export const cardEnvironment = ({ outputs = 1, modes = '1920x1080@60 1280x720@120', phases = [] } = {}) => ({
  KMS_PHASES: phases.join(' '),
  LD_PRELOAD: join(import.meta.dirname, '../../build/Release/libkms.so'),
  KMS_OUTPUTS: String(outputs),
  KMS_MODES: modes,
});

/** The card of the processes whose KMS_DIR is `folder`. */
export function cardIn(folder) {
  const logFile = join(folder, 'log');
  /** Lines of these kinds: open, close, mode, flip, blank, power, refused, colorspace and hdr. Numbers are bigints. */
  const log = (...kinds) =>
    (existsSync(logFile) ? readFileSync(logFile, 'utf8') : '')
      .split('\n')
      .slice(0, -1)
      .map((line) => line.split(' '))
      .filter(([kind]) => kinds.includes(kind))
      .map(([kind, ...fields]) => ({
        kind,
        ...Object.fromEntries(
          fields.map((field) => field.split('=')).map(([name, value]) => [name, BigInt(value)]),
        ),
      }));
  const heal = () => Object.keys(FAULTS).forEach((name) => rmSync(join(folder, name), { force: true }));
  return {
    log,
    fail: (name) => writeFileSync(join(folder, name), FAULTS[name]),
    heal,
    /** Connects a display or disconnects it, and says so as the kernel would. The card must be in use. */
    plug(output, isConnected) {
      const fault = `off-${output}`;
      if (isConnected) rmSync(join(folder, fault));
      else writeFileSync(join(folder, fault), FAULTS[fault]);
      writeFileSync(join(folder, 'uevents'), 'change@/devices/card0\0SUBSYSTEM=drm\0HOTPLUG=1\0', {
        flag: constants.O_WRONLY | constants.O_NONBLOCK,
      });
    },
    isOpen: () => log('open').length > log('close').length,
    reset: () => [heal(), writeFileSync(logFile, '')],
  };
}
