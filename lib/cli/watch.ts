import type { Command } from 'commander';
import { UNKNOWN, type AnyReport, type FrameRecord } from '../bench/report';
import { requireLinux } from '../errors';
import { mean, Recent } from '../pacing/recent';
import { Listener } from '../watch/listener';
import type { WatchedRun } from '../watch/watched-run';
import { connect } from '../window/connect';
import { decimal, SECONDS } from './arguments';
import { endLike, startCommand, type Ending } from './child';
import { Progress } from './progress';
import {
  addPublishOptions,
  EXIT_MISSED,
  say,
  withPublisher,
  type Publisher,
  type PublishOptions,
} from './publish';

// For a program that does not end when it is asked to.
const KILL_AFTER_MS = 5000;

interface WatchOptions extends PublishOptions {
  seconds?: number;
}

async function isOnXwayland(): Promise<boolean> {
  const window = await connect({ platform: 'x11' }, 1, 1).catch(() => undefined);
  await window?.close();
  return window?.report.isXwayland ?? false;
}

/** The last second or so of the run that has the most frames. */
class LiveLine {
  readonly progress = new Progress();
  readonly #intervals = new Recent(60);
  readonly #latencies = new Recent(60);
  #run: WatchedRun | undefined;

  add(run: WatchedRun, { betweenPresents, untilDisplayed }: FrameRecord): void {
    if (run.totals.count < (this.#run?.totals.count ?? 0)) return;
    this.#run = run;
    if (betweenPresents !== null) this.#intervals.add(betweenPresents);
    if (untilDisplayed !== null) this.#latencies.add(untilDisplayed);
    const figure = (value: number): string => (Number.isFinite(value) ? value.toFixed(1) : 'NA');
    this.progress.show(
      () =>
        `${run.label}: ${run.totals.count} frames, ${figure(1000 / mean(this.#intervals.values))} fps, ${figure(mean(this.#latencies.values))} ms to display`,
    );
  }
}

function reportOn({ runs, presentCounts }: Listener, interrupted: boolean): AnyReport {
  const device = runs[0]?.swapchain.device ?? {
    name: UNKNOWN,
    type: 'other',
    driver: UNKNOWN,
    apiVersion: UNKNOWN,
  };
  const several = runs.some(({ swapchain }) => swapchain.device.name !== device.name);
  const summaries = runs.map((run) => ({
    ...run.summary(presentCounts.get(run.swapchain.key)),
    ...(several && { device: run.swapchain.device.name }),
  }));
  return { formatVersion: 1, date: new Date().toISOString(), device, interrupted, runs: summaries };
}

async function watch(
  command: string,
  args: string[],
  options: WatchOptions,
  publisher: Publisher,
): Promise<Ending> {
  const live = new LiveLine();
  const limit: { timer?: NodeJS.Timeout; reached?: true } = {};
  const stop = (): void => {
    limit.reached = true;
    void listener.close(true);
    child.kill('SIGTERM');
    limit.timer = setTimeout(() => child.kill('SIGKILL'), KILL_AFTER_MS);
  };
  const listener = new Listener(await isOnXwayland(), {
    frame: (run, frame) => {
      if (options.seconds) limit.timer ??= setTimeout(stop, options.seconds * 1000);
      publisher.addRow(run.swapchain.device.name, run.label, frame);
      live.add(run, frame);
    },
    problem: say,
  });
  await listener.listen();
  const { child, ended } = startCommand(command, args, listener.env);
  const ending: Ending = await ended.then((own) => (limit.reached ? [0, null] : own));
  await listener.close();
  clearTimeout(limit.timer);
  live.progress.clear();

  const report = reportOn(listener, ending[1] !== null);
  if (report.runs.length === 0) {
    if (child.pid)
      say(
        `${command} presented no frame through Vulkan. It may use OpenGL, or run in a sandbox or as a 32-bit program, where the layer does not load.`,
      );
    return options.assert && ending[0] === 0 ? [EXIT_MISSED, null] : ending;
  }
  publisher.writeFiles(report);
  return publisher.print(report, true) && ending[0] === 0 ? [EXIT_MISSED, null] : ending;
}

export function defineWatch(program: Command): void {
  const command = program
    .command('watch')
    .description("measure any Vulkan program's presents, and pass on its exit code and signals")
    .usage('[options] -- <command> [args...]')
    .argument('<command>')
    .argument('[args...]')
    .option(
      '--seconds <time>',
      'end the command this long after its first frame',
      decimal(0.01, 1e6, SECONDS),
    );
  addPublishOptions(command)
    .passThroughOptions()
    .action(async (name: string, args: string[], options: WatchOptions) => {
      requireLinux('vkpresent watch');
      endLike(await withPublisher(options, (publisher) => watch(name, args, options, publisher)));
    });
}
