import { toJson } from '../bench/report';
import type { Device } from '../device/device-and-swapchain';
import { openWished } from '../device/open';
import { checkDeviceOptions } from '../device/options';
import type { Selector } from '../device/select';
import type { Feature } from '../driver/features';
import type { Size } from '../support/size';
import type { SurfaceKind } from '../window/platform';
import type { Target } from '../window/target';
import { openWindow, type Window } from '../window/window';
import { ensureDisplay } from './display';
import { EXIT_MISSED, withPublisher, type PublishOptions } from './publish';
import { say } from './say';
import { sweep, type SweepListener, type SweepOptions } from './sweep';

const EXIT_INTERRUPTED = 130;
const WINDOW_SIZE = { width: 640, height: 360 };

export interface BenchOptions extends SweepOptions, PublishOptions {
  device?: Selector;
  disable?: Feature[];
  surface?: SurfaceKind;
  size?: Size;
  display?: number | string;
  refreshHz?: number;
}

/** Runs `vkpresent bench`, and returns its exit code. */
export function bench(options: BenchOptions): Promise<number> {
  return withPublisher(options, async (publisher) => {
    const { outputs } = publisher;
    const stop = new AbortController();
    const rows = outputs.get('csv');
    // They stay on, because one Ctrl-C may come twice: from the terminal, and passed on by npm.
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
      process.on(signal, () => {
        stop.abort('signal');
      });
    // When the reader of the rows goes, the run goes on only for another file or a threshold.
    if (rows && outputs.size === 1 && !options.assert)
      rows.onBroken = () => {
        stop.abort('no reader');
      };

    return await withTarget(options, async (device, target) => {
      const listener: SweepListener = {
        onFrame: (label, frame) => {
          publisher.addRow(device.info.name, label, frame);
        },
        onDraft: (draft) => outputs.get('json')?.writeDraft(toJson(draft)),
      };
      const { report, error } = await sweep(device, target, options, listener, stop.signal);
      publisher.writeFiles(report);
      if (stop.signal.reason === 'no reader' && !rows?.failure) return 0;

      const missed = publisher.print(report);
      if (error) throw error as Error;
      if (report.interrupted) return EXIT_INTERRUPTED;
      return missed ? EXIT_MISSED : 0;
    });
  });
}

async function withTarget<T>(
  { surface, size, display: which, refreshHz, device: select = 'auto', disable }: BenchOptions,
  use: (device: Device, target: Target) => Promise<T>,
): Promise<T> {
  const windowed = surface !== 'headless' && surface !== 'display';
  const display = windowed ? await ensureDisplay(surface, size) : undefined;
  let window: Window | undefined;
  let device: Device | undefined;
  try {
    if (windowed)
      window = await openWindow({ title: 'vkpresent bench', platform: surface, ...(size ?? WINDOW_SIZE) });
    const target: Target =
      window ??
      (surface === 'display'
        ? { kind: 'display', display: which, refreshHz, ...size }
        : { kind: 'headless', ...(size ?? WINDOW_SIZE) });
    device = await openWished({ ...checkDeviceOptions({ target, disable }), select });
    for (const { name, reason } of device.rejected) say(`Not using ${name}: ${reason}.`);
    return await use(device, target);
  } finally {
    await device?.close();
    await window?.close();
    await display?.close();
  }
}
