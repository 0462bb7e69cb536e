// The kinds of CSV that hold frames, and what each one's columns mean.
import { PRESENT_STATUSES, TIME_SOURCES } from '../../native/numbers';
import { median } from '../../pacing/recent';
import { METRIC_NAMES, METRICS, type FrameRecord } from '../report';
import { plain, type Row } from './cells';

/** @internal What is known of a file beside its rows. */
export interface Origin {
  fileName: string;
  /** The cells of the lines above its header. */
  above: string[][];
  /** A column's numbers in the file's first rows. */
  firstOf(column: string): (number | null)[];
}

/** @internal */
export interface Dialect {
  /** The columns that tell it. */
  marks: string[];
  /** Rows of one `key` are a run. */
  runOf(row: Row, origin: Origin): { key: string; label: string; device: string };
  /** Makes the reader of one run's rows, which may remember those before. A row may be no frame. */
  reader(origin: Origin): (row: Row, index: number) => FrameRecord | undefined;
}

/** @internal */
const COLUMNS = METRIC_NAMES.map((metric) => [metric, METRICS[metric].column.toLowerCase()] as const);

// Written out, since spreading a template into each frame takes as long as parsing its row.
function blankFrame(frame: number, id: string, startMs: number, status: FrameRecord['status']): FrameRecord {
  return {
    frame,
    id,
    startMs,
    status,
    source: null,
    betweenPresents: null,
    inPresentApi: null,
    untilQueued: null,
    untilReleased: null,
    untilDisplayed: null,
    betweenDisplayChange: null,
    missedRefreshes: null,
    startToDisplay: null,
    animationError: null,
    inputToDisplay: null,
    clickToDisplay: null,
    cpuBusy: null,
    gpuBusy: null,
  };
}

/** Takes away the mark that keeps a spreadsheet from seeing a formula. */
const unmarked = (text: string): string => text.replace(/^'(?=[=+\-@\t\r])/, '');

const OURS: Dialect = {
  marks: ['run', 'status', 'timeinms', 'msbetweenpresents', 'msuntildisplayed'],
  runOf(row) {
    const [label, device] = [unmarked(row.text('run')), unmarked(row.text('device'))];
    return { key: `${device}\n${label}`.replaceAll('\u00a0', ' '), label, device };
  },
  reader() {
    let startMs = 0;
    return (row, index) => {
      startMs = row.number('timeinms') ?? startMs + (row.duration('msbetweenpresents') ?? 0);
      const [status, source] = [row.text('status').toLowerCase(), row.text('timesource').toLowerCase()];
      const frame = blankFrame(
        row.number('frame') ?? index,
        /^\d{1,20}$/.exec(row.text('presentid'))?.[0] ?? '0',
        startMs,
        PRESENT_STATUSES.find((each) => each === status) ??
          row.refuse('status', `one of ${PRESENT_STATUSES.join(', ')}`),
      );
      frame.source = TIME_SOURCES.find((each) => each === source) ?? null;
      frame.missedRefreshes = row.number('missedrefreshes');
      for (const [metric, column] of COLUMNS)
        frame[metric] = metric.startsWith('between') ? row.duration(column) : row.number(column);
      return frame;
    };
  },
};

const sum = (a: number | null, b: number | null): number | null => (a === null || b === null ? null : a + b);

/** `measurer` makes what reads one run's durations, and says whether each frame was shown. */
function presentMon(marks: string[], measurer: () => (row: Row) => Partial<FrameRecord>): Dialect {
  return {
    marks: ['application', 'processid', ...marks],
    runOf(row) {
      const address = row.text('swapchainaddress').replace(/^0x0*(?=.)/i, '0x');
      const pid = row.number('processid') ?? row.refuse('processid', 'a number');
      const label = `${row.text('application')} [${pid}] ${address}`.trim();
      return { key: label.toLowerCase(), label, device: row.text('gpu') || 'PresentMon capture' };
    },
    reader() {
      const measure = measurer();
      let startMs = 0;
      return (row, index) => {
        const measured = measure(row);
        if (index > 0) startMs += measured.betweenPresents ?? 0;
        // A capture that did not follow the display has no such column, and drops no frame.
        const followed =
          row.text('msuntildisplayed') !== '' ||
          row.text('displaylatency') !== '' ||
          row.text('presentmode') !== '';
        const status = followed && measured.untilDisplayed === null ? 'replaced' : 'presented';
        return Object.assign(blankFrame(index, String(index + 1), startMs, status), measured);
      };
    },
  };
}

/** It writes 0 for what it did not measure. So do FrameView and OCAT, which have its columns. */
const PRESENTMON_1 = presentMon(['dropped', 'msbetweenpresents'], () => (row) => {
  const dropped = !/^(0([.,]0+)?|false|n\/?a|)$/i.test(row.text('dropped'));
  const measured = (ms: number | null): number | null => (ms === 0 ? null : ms);
  const ofDisplay = (column: string): number | null => (dropped ? null : measured(row.duration(column)));
  return {
    status: dropped ? 'replaced' : 'presented',
    betweenPresents: row.duration('msbetweenpresents'),
    inPresentApi: row.duration('msinpresentapi'),
    untilDisplayed: ofDisplay('msuntildisplayed'),
    betweenDisplayChange: ofDisplay('msbetweendisplaychange'),
    cpuBusy: measured(row.duration('mscpubusy')),
    gpuBusy: measured(row.duration('msgpubusy') ?? row.duration('msgpuactive')),
  };
});

/** Versions 2.0 to 2.2 count from a frame's start, and give how long it stayed and not how long the one before did. */
const PRESENTMON_2 = presentMon(['frametime', 'cpubusy', 'cpuwait'], () => {
  let [lastWait, lastStay]: (number | null)[] = [null, null];
  return (row) => {
    const [busy, wait, latency] = [
      row.duration('cpubusy'),
      row.duration('cpuwait'),
      row.duration('displaylatency'),
    ];
    const measured = {
      betweenPresents: sum(lastWait ?? null, busy),
      inPresentApi: wait,
      untilDisplayed: sum(latency, busy && -busy),
      betweenDisplayChange: latency === null ? null : lastStay,
      startToDisplay: latency,
      animationError: row.number('animationerror'),
      inputToDisplay: row.number('allinputtophotonlatency'),
      clickToDisplay: row.number('clicktophotonlatency'),
      cpuBusy: busy,
      gpuBusy: row.duration('gpubusy'),
    };
    lastWait = wait;
    if (latency !== null) lastStay = row.duration('displayedtime');
    return measured;
  };
});

const PRESENTMON = presentMon(['msbetweenpresents'], () => (row) => {
  const measured: Partial<FrameRecord> = {};
  for (const [metric, column] of COLUMNS)
    measured[metric] = metric === 'animationError' ? row.number(column) : row.duration(column);
  measured.startToDisplay = sum(row.duration('mscpubusy'), row.duration('msuntildisplayed'));
  return measured;
});

// MangoHud names a log after its program and the time.
const MANGOHUD_NAME = /^(.+)_\d{4}-\d\d-\d\d_\d\d-\d\d-\d\d\.csv$/i;
const ROWS_TO_JUDGE_BY = 10;

/** It has only the time between presents: in microseconds in old versions, and now in milliseconds. */
const MANGOHUD: Dialect = {
  marks: ['fps', 'frametime'],
  runOf(_, { fileName, above }) {
    const at = above.findIndex((cells) => cells.slice(0, 3).map(plain).join() === 'os,cpu,gpu');
    const gpu = (at < 0 ? undefined : above[at + 1]?.[2]) ?? '';
    const label = MANGOHUD_NAME.exec(fileName)?.[1] ?? 'MangoHud log';
    return { key: '', label, device: gpu === '' ? 'MangoHud log' : gpu };
  },
  reader(origin) {
    // A row's two figures make a second in the unit of its time, unless a stall or a pause has thrown one of them off.
    const rates = origin.firstOf('fps');
    const seconds = origin
      .firstOf('frametime')
      .map((time, at) => (time ?? 0) * (rates[at] ?? 0))
      .filter((each) => each > 0);
    if (seconds.length === 0)
      throw new Error('Its first rows have no fps and frametime, which the unit of its times is told by.');
    const perMs = median(seconds) > 30_000 ? 1000 : 1;
    let [startMs, total] = [0, 0];
    let firstNs: number | null = null;
    return (row, index) => {
      const [fps, time] = [row.duration('fps'), row.duration('frametime')];
      const elapsedNs = row.number('elapsed', 0, Number.MAX_SAFE_INTEGER);
      if (fps === null && time === null && elapsedNs === null) return undefined;
      const ms = time ? time / perMs : null;
      firstNs ??= elapsedNs;
      if (index > 0) total += ms ?? 0;
      startMs = Math.max(startMs, total, elapsedNs === null ? 0 : (elapsedNs - firstNs!) / 1e6);
      if (index === ROWS_TO_JUDGE_BY && startMs > 1.5 * total)
        row.warn('It has only samples of the frames, so stalls may be missing. Log with log_interval=0.');
      return Object.assign(blankFrame(index, String(index + 1), startMs, 'presented'), {
        betweenPresents: ms,
      });
    };
  },
};

/** @internal In the order in which to try them. */
export const DIALECTS = [OURS, PRESENTMON_1, PRESENTMON_2, PRESENTMON, MANGOHUD];
