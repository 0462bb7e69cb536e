// The modelled card of test/rigs/kms, for tests and benchmarks. It needs one of the lab's machines.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** Each lasts for as long as a file of its name is in the card's folder. */
const FAULTS = {
  forbidden: 'opening the card is not permitted',
  held: 'another process was first to open it',
  unplug: 'no display is connected, but flips go on',
  reject: 'flips are refused',
  'vt-away': 'another console has the display',
  stall: 'no events arrive',
};

/** The variables that give a process the card. The first mode is the preferred one. */
export const cardEnvironment = ({ outputs = 1, modes = '1920x1080@60 1280x720@120' } = {}) => ({
  LD_PRELOAD: join(import.meta.dirname, '../../build/Release/libkms.so'),
  KMS_OUTPUTS: String(outputs),
  KMS_MODES: modes,
});

/** The card of the processes whose KMS_DIR is `folder`. */
export function cardIn(folder) {
  const logFile = join(folder, 'log');
  /** Lines of these kinds: open, close, mode, flip, blank, refused, colorspace and hdr. Numbers are bigints. */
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
    isOpen: () => log('open').length > log('close').length,
    reset: () => [heal(), writeFileSync(logFile, '')],
  };
}
