import type { Command } from 'commander';
import { UNKNOWN, type Report, type FrameRecord } from '../bench/report';
import type { Selection } from '../bench/selection';
import { requireLinux } from '../errors';
import { mean, Recent } from '../pacing/recent';
import { Listener } from '../watch/listener';
import type { WatchedRun } from '../watch/watched-run';
import { decimal, SECONDS } from './arguments';
import { endLike, type Ending } from './child';
import { follow } from './follow';
import { Progress } from './progress';
import {
  addPublishOptions,
  addSelectionOptions,
  EXIT_MISSED,
  withPublisher,
  type Publisher,
  type PublishOptions,
} from './publish';
import { say } from './say';

interface WatchOptions extends PublishOptions, Selection {
  seconds?: number;
  timeout?: number;
}

const NO_X_SERVER =
  'There is no X server, since DISPLAY is not set. If the program needs one, start it under `vkpresent run --platform x11`. ';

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

function reportOn({ runs, presentCounts }: Listener, interrupted: boolean): Report {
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
  const { seconds, timeout, skip = 0, only } = options;
  const timeUp = new AbortController();
  let timer: NodeJS.Timeout | undefined;
  const endAfter = (limit: number | undefined): void => {
    clearTimeout(timer);
    if (limit === undefined) return;
    timer = setTimeout(() => {
      timeUp.abort();
    }, limit * 1000);
  };
  const listener = new Listener(options, {
    started: () => {
      if (listener.runs.length === 1) endAfter(seconds && seconds + skip);
    },
    frame: (run, frame) => {
      publisher.addRow(run.swapchain.device.name, run.label, frame);
      live.add(run, frame);
    },
    problem: say,
  });
  await listener.listen();
  let ending: Ending, pid: number | undefined;
  try {
    publisher.begin();
    endAfter(timeout);
    ({ ending, pid } = await follow(command, args, listener, timeUp.signal));
  } finally {
    await listener.close();
    clearTimeout(timer);
    live.progress.clear();
  }

  // An exit code speaks only for the command itself.
  const vanished = ending[0] === 0 ? listener.vanished.filter(({ swapchain }) => swapchain.pid !== pid) : [];
  for (const { label } of vanished)
    say(`${label} went away without closing its window, and may have crashed.`);
  const report = reportOn(listener, ending[0] !== 0 || vanished.length > 0 || listener.runs.length === 0);
  publisher.writeFiles(report);
  if (report.runs.length === 0) {
    const why =
      only === undefined
        ? 'It may use OpenGL, or run in a sandbox or as a 32-bit program, where the layer does not load.'
        : `Only runs with '${only}' in their name were wanted.`;
    const noServer = only === undefined && !process.env.DISPLAY ? NO_X_SERVER : '';
    if (ending[0] !== 126 && ending[0] !== 127)
      say(`${command} presented no frame through Vulkan. ${noServer}${why}`);
  }
  const missed =
    report.runs.length > 0 ? publisher.print(report, true) : (options.assert ?? timeout) !== undefined;
  return missed && ending[0] === 0 ? [EXIT_MISSED, null] : ending;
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
      'end all that the command started this long after its first frame, or after --skip',
      decimal(0.01, 1e6, SECONDS),
    )
    .option(
      '--timeout <time>',
      'end it, and exit with 1, if its first frame takes longer',
      decimal(0.01, 1e6, SECONDS),
    );
  addPublishOptions(addSelectionOptions(command))
    .passThroughOptions()
    .action(async (name: string, args: string[], options: WatchOptions) => {
      requireLinux('vkpresent watch');
      endLike(await withPublisher(options, (publisher) => watch(name, args, options, publisher)));
    });
}
