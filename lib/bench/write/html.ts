import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { printableJson, withoutPasswords } from '../../support/text';
import { METRICS, type Metric, type Report, type Run, type Verdict } from '../report';
import { KEPT_FRAMES } from '../totals';
import { changeTables } from './changes';
import { bin, countTable, facts, headline, metricTables, type Table } from './table';

const BINS = 80;

function escape(text: string): string {
  return withoutPasswords(text).replace(
    /[&<>"'#\p{Cc}]|(?<=:):/gu,
    (character) => `&#${character.charCodeAt(0)};`,
  );
}

function table([headings = [], ...rows]: Table): string {
  const row = (cells: readonly string[], tag: string): string =>
    `<tr${cells.at(-1)?.startsWith('WORSE') ? ' class="worse"' : ''}>${cells.map((cell) => `<${tag}>${escape(cell)}</${tag}>`).join('')}</tr>`;
  return `<table><thead>${row(headings, 'th')}</thead><tbody>${rows.map((cells) => row(cells, 'td')).join('')}</tbody></table>`;
}

function verdictOf(verdict: Verdict): string {
  const { passed, baselines, tolerance, problems } = verdict;
  const tables = changeTables(verdict, ({ worse, reason }) => (worse ? `WORSE, ${reason}` : reason));
  return `<section id="verdict" class="${passed ? 'passed' : 'failed'}">
<h2>${passed ? 'Passed' : 'Failed'} against the baseline ${escape(baselines.join(', '))} <small>with a tolerance of ${Number((100 * tolerance).toFixed(2))}%</small></h2>
<ul>${problems.map((problem) => `<li>${escape(problem)}</li>`).join('')}</ul>
${tables.map(table).join('\n')}</section>`;
}

/** Seconds, and milliseconds. A stall that never ended is the last interval. */
function pointsOf({ frames, stalledMs }: Run, metric: Metric): [number[], number[]] {
  const measured = frames.slice(-KEPT_FRAMES).filter((frame) => typeof frame[metric] === 'number');
  const [times, values] = [measured.map(({ startMs }) => startMs), measured.map((frame) => frame[metric]!)];
  if (stalledMs && metric === 'betweenPresents') {
    times.push((times.at(-1) ?? 0) + stalledMs);
    values.push(stalledMs);
  }
  return [times.map((ms) => Math.round(ms * 1e3) / 1e6), values.map((ms) => Math.round(ms * 1e4) / 1e4)];
}

/** The report as one page that needs no network: frame times, a latency timeline, the latency's distribution, and the runs compared. */
export function toHtml(report: Report): string {
  const asset = (name: string): string => readFileSync(join(__dirname, '../../../assets', name), 'utf8');
  const uplot = (name: string): string => readFileSync(require.resolve(`uplot/dist/${name}`), 'utf8');
  const metric = headline(report);
  const { label } = METRICS[metric];
  const data = {
    distribution: bin(report.runs, metric, BINS),
    runs: report.runs.map((run) => ({
      label: run.label,
      statistics: run.statistics[metric],
      timeline: pointsOf(run, metric),
      frameTimes: pointsOf(run, 'betweenPresents'),
    })),
  };
  const cut = report.runs.some((run) => Math.min(run.frames.length, KEPT_FRAMES) < run.frameCount);
  const hint = `drag to zoom${cut ? "; each run's last frames" : ''}`;

  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Present latency: ${escape(report.device.name)}</title>
<style>${uplot('uPlot.min.css')}\n${asset('report.css')}</style>
<main>
<h1>Present latency <small>${escape(report.date)}</small></h1>
${report.verdict ? verdictOf(report.verdict) : ''}
<dl>${facts(report)
    .map(([name, value]) => `<div><dt>${name}</dt><dd>${escape(value)}</dd></div>`)
    .join('')}</dl>
<section><h2>Frame times <small>between presents; ${hint}</small></h2><div id="frameTimes"></div></section>
<section${metric === 'betweenPresents' ? ' hidden' : ''}><h2>Frame timeline <small>${label}; ${hint}</small></h2><div id="timeline"></div></section>
<div class="pair">
<section><h2>Distribution <small>${label}</small></h2><div id="distribution"></div></section>
<section><h2>Runs compared <small>${label}</small></h2><div id="sweep"></div></section>
</div>
<section>${table(countTable(report))}</section>
${metricTables(report)
  .map((each) => `<section>${table(each)}</section>`)
  .join('\n')}
</main>
<script type="application/json" id="data">${printableJson(data).replaceAll('<', '\\u003c')}</script>
<script>${uplot('uPlot.iife.min.js')}</script>
<script type="module">${asset('report.js')}</script>
</html>
`;
}
