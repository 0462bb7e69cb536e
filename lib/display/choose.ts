// Names displays, and chooses one and its mode. It does no I/O.
import { VulkanError } from '../errors';
import type { DisplayReport } from '../native/addon';
import type { Rotation } from '../support/size';
import { connectorOf, noteInterlacing } from './connectors';

/** A size and a rate that a display can be driven at. */
export interface DisplayMode {
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
  /** Refreshes per second, such as 59.94. */
  refreshHz: number;
  /** Only an interlaced mode has it. Its `refreshHz` counts whole frames, so that of 1080i60 is 30. */
  interlaced?: true;
}

/** A connected display that can be driven with no compositor. */
export interface DirectDisplay {
  /** Its place in `listDirectDisplays()`. */
  index: number;
  /** The socket that it is plugged into, such as `'DP-3'`, which stays the same whatever else is. Null where the driver does not say. */
  connector: string | null;
  /** As the monitor gives it. A second of the same name ends in ` #2`. */
  name: string;
  /** The name of the device that it is connected to. */
  device: string;
  /** The preferred mode first. */
  modes: DisplayMode[];
}

/** A display with no compositor. By default it is the first, in its preferred mode. */
export type DisplayTarget = {
  kind: 'display';
  /** A connector, a name or an index from `listDirectDisplays()`. */
  display?: number | string;
  /** Turns all that is drawn, clockwise. With 90 or 270, frames have the mode's height as their width. Default: 0. */
  rotation?: Rotation;
} & Partial<Omit<DisplayMode, 'interlaced'>>;

/** @internal */
export interface DriversMode extends DisplayMode {
  handle: bigint;
}

/** @internal A display, with what the addon needs to reach it. */
export interface FoundDisplay extends DirectDisplay {
  /** Its device's index. */
  adapter: number;
  modes: DriversMode[];
  report: DisplayReport;
}

// What is sold as 60 or 144 Hz is often 59.94 or 143.86.
const RATE_TOLERANCE_HZ = 0.5;

const spell = ({ width, height, refreshHz, interlaced }: Partial<DisplayMode>): string =>
  [
    (width ?? height) && `${width ?? '*'}x${height ?? '*'}${interlaced ? 'i' : ''}`,
    refreshHz && `${refreshHz} Hz`,
  ]
    .filter(Boolean)
    .join(' at ');

/** @internal */
export const spellModes = (modes: readonly DisplayMode[]): string => modes.map(spell).join(', ');

/** Vulkan names no preferred mode, but drivers list a size's best rate first, and a panel has one true size. */
function modesOf(report: DisplayReport, interlacing: Map<bigint, boolean>): DriversMode[] {
  noteInterlacing(report, interlacing);
  const isNative = ({ width, height }: DisplayMode): number =>
    Number(width === report.width && height === report.height);
  return report.modes
    .map(({ millihertz, ...mode }): DriversMode => ({
      ...mode,
      refreshHz: millihertz / 1000,
      ...(interlacing.get(mode.handle) && { interlaced: true }),
    }))
    .filter((mode, index, all) => all.findIndex((other) => spell(other) === spell(mode)) === index)
    .toSorted((a, b) => Number(a.interlaced ?? 0) - Number(b.interlaced ?? 0) || isNative(b) - isNative(a));
}

/**
 * @internal Numbers and names the displays of all devices. One that has no mode cannot be used, and is left out.
 * `interlacing` keeps what has been learnt of an instance's modes.
 */
export function nameDisplays(
  devices: readonly { name: string; reports: readonly DisplayReport[] }[],
  interlacing = new Map<bigint, boolean>(),
): FoundDisplay[] {
  const counts = new Map<string, number>();
  return devices
    .flatMap(({ name: device, reports }, adapter) => reports.map((report) => ({ device, adapter, report })))
    .filter(({ report }) => report.modes.length > 0)
    .map((display, index) => {
      const name = display.report.name.trim() || 'Display';
      const count = (counts.get(name) ?? 0) + 1;
      counts.set(name, count);
      return {
        ...display,
        index,
        connector: connectorOf(display.report),
        name: count > 1 ? `${name} #${count}` : name,
        modes: modesOf(display.report, interlacing),
      };
    });
}

/** @internal */
export function publicPart({ index, connector, name, device, modes }: FoundDisplay): DirectDisplay {
  return {
    index,
    connector,
    name,
    device,
    modes: modes.map(({ width, height, refreshHz, interlaced }) => ({
      width,
      height,
      refreshHz,
      ...(interlaced && { interlaced }),
    })),
  };
}

/** @internal The one that is named, or else the first that `suits`, or else the first. */
export function chooseDisplay(
  all: readonly FoundDisplay[],
  { display: wanted }: DisplayTarget,
  suits: (display: FoundDisplay) => boolean,
): FoundDisplay {
  const found =
    wanted === undefined
      ? (all.find(suits) ?? all[0])
      : all.find(({ index, connector, name }) =>
          typeof wanted === 'number'
            ? index === wanted
            : [connector, name].some((each) => each?.toLowerCase() === wanted.toLowerCase()),
        );
  if (found) return found;
  const choices = all
    .map(({ index, connector, name }) => `${index} or ${connector ? `'${connector}' or ` : ''}'${name}'`)
    .join(', ');
  throw new VulkanError(
    'ERR_VK_NO_DISPLAY',
    all.length > 0
      ? `There is no display ${JSON.stringify(wanted)}. Choose one of these: ${choices}.`
      : 'No display is connected any more. Connect one, and switch it on.',
  );
}

/** @internal Of the modes that fit, the one nearest to the rate that is asked for, or else the most preferred. Progressive ones come first. */
export function chooseMode({ name, modes }: FoundDisplay, requested: Partial<DisplayMode>): DriversMode {
  const offBy = ({ refreshHz }: DisplayMode): number =>
    Math.abs(refreshHz - (requested.refreshHz ?? refreshHz));
  const fitting = modes.filter(
    (mode) =>
      mode.width === (requested.width ?? mode.width) &&
      mode.height === (requested.height ?? mode.height) &&
      offBy(mode) <= RATE_TOLERANCE_HZ,
  );
  // A rate that is a little nearer is no reason for a smaller picture.
  const [best] = fitting
    .filter((mode) =>
      (['width', 'height', 'interlaced'] as const).every((key) => mode[key] === fitting[0]![key]),
    )
    .toSorted((a, b) => offBy(a) - offBy(b));
  if (best) return best;
  throw new VulkanError(
    'ERR_VK_UNSUPPORTED',
    `The display '${name}' does not offer ${spell(requested)}. Ask for a mode that it has: ${spellModes(modes)}.`,
  );
}
