// Draws the charts of the page that lib/bench/write/html.ts writes.
const { runs, distribution } = JSON.parse(document.getElementById('data').textContent);
// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];
const colour = (index) => COLOURS[index % COLOURS.length];
const inMs = (_, value) => (value === null || value === undefined ? '' : `${value.toFixed(3)} ms`);
const fromZero = { range: (_, min, max) => [0, (max ?? 1) * 1.08] };

function chart(id, { x = {}, ...options }, data) {
  const holder = document.getElementById(id);
  const size = () => ({ width: holder.clientWidth, height: 230 });
  const plot = new uPlot(
    { ...size(), scales: { x: { time: false, ...x }, y: fromZero }, ...options },
    data,
    holder,
  );
  new ResizeObserver(() => plot.setSize(size())).observe(holder);
}

for (const id of ['frameTimes', 'timeline'])
  chart(
    id,
    {
      axes: [{ label: 'seconds into the run' }, { label: 'ms' }],
      series: [
        { label: 'second', value: (_, value) => value?.toFixed(3) ?? '' },
        ...runs.map(({ label }, index) => ({
          label,
          stroke: colour(index),
          // Thinner and more broken than the run before, which so shows through where the two agree.
          width: index === 0 && runs.length > 1 ? 2.5 : 1.2,
          dash: index > 0 ? [8, 2 + 2 * index] : undefined,
          alpha: 0.8,
          points: { show: false },
          value: inMs,
          spanGaps: true,
        })),
      ],
    },
    runs.length > 0 ? uPlot.join(runs.map((run) => run[id])) : [[]],
  );

chart(
  'distribution',
  {
    axes: [{ label: 'ms' }, { label: 'frames' }],
    series: [
      { label: 'from', value: inMs },
      ...runs.map(({ label }, index) => ({
        label,
        stroke: colour(index),
        fill: `${colour(index)}44`,
        paths: uPlot.paths.stepped({ align: 1 }),
        points: { show: false },
        value: (_, value) => value ?? '',
      })),
    ],
  },
  [distribution.starts, ...distribution.counts],
);

/** A label on up to three lines, each cut to a width in pixels. Where that leaves nothing to read, some runs have their numbers. */
function underBar(label, index, width) {
  const most = Math.floor(width / 9);
  if (most < 6) return index % Math.ceil(36 / width) === 0 ? String(index + 1) : '';
  const lines = label.split(/[,:] | (?=\[)/, 3);
  const half = (most - 1) >> 1;
  return lines
    .map((line) => (line.length > most ? `${line.slice(0, half)}…${line.slice(-half)}` : line))
    .join('\n');
}

// The tallest bar first, so that each shorter one is drawn over it.
const SHADES = { p99: '#c6dbef', p95: '#6baed6', p50: '#08519c' };
chart(
  'sweep',
  {
    x: { range: [-0.5, runs.length - 0.5] },
    axes: [
      {
        splits: () => runs.map((_, index) => index),
        values: ({ width }) =>
          runs.map(({ label }, index) => underBar(label, index, (width - 80) / runs.length)),
        grid: { show: false },
        size: 72,
      },
      { label: 'ms' },
    ],
    cursor: { drag: { x: false } },
    series: [
      { label: 'run', value: (_, index) => runs[index]?.label ?? '' },
      ...Object.entries(SHADES).map(([label, fill]) => ({
        label,
        fill,
        stroke: fill,
        paths: uPlot.paths.bars({ size: [0.55, 90] }),
        points: { show: false },
        value: inMs,
      })),
    ],
  },
  [
    runs.map((_, index) => index),
    ...Object.keys(SHADES).map((name) => runs.map(({ statistics }) => statistics?.[name] ?? null)),
  ],
);
