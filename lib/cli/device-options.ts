import type { Command } from 'commander';
import { parseSelector } from '../device/select';
import { PLATFORMS } from '../window/platform';
import { platformChoice } from './display';

/** What to present with, and where. */
export function addDeviceOptions(command: Command): Command {
  return command
    .option(
      '--device <which>',
      "auto, hardware, software, an index, or part of a device's name",
      parseSelector,
    )
    .option(
      '--surface <kind>',
      `${PLATFORMS.join(', ')}, headless, or display for one with no compositor (default: the display server that answers)`,
      platformChoice([...PLATFORMS, 'headless', 'display']),
    );
}
