import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { METRICS, type AnyReport } from '../report';
import { bin, countTable, facts, headline, metricTables, type Table } from './table';

const BINS = 80;

function escape(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function table([headings = [], ...rows]: Table): string {
  const row = (cells: readonly string[], tag: string): string =>
    `<tr>${cells.map((cell) => `<${tag}>${escape(cell)}</${tag}>`).join('')}</tr>`;
  return `<table><thead>${row(headings, 'th')}</thead><tbody>${rows.map((cells) => row(cells, 'td')).join('')}</tbody></table>`;
}

/** The report as one page that needs no network: a frame timeline, the latency's distribution, and the runs compared. */
export function toHtml(report: AnyReport): string {
  const asset = (name: string): string => readFileSync(join(__dirname, '../../../assets', name), 'utf8');
  const uplot = (name: string): string => readFileSync(require.resolve(`uplot/dist/${name}`), 'utf8');
  const metric = headline(report);
  const { label } = METRICS[metric];
  const data = {
    distribution: bin(report.runs, metric, BINS),
    runs: report.runs.map((run) => ({
      label: run.label,
      statistics: run.statistics[metric],
      points: run.frames.flatMap((frame) =>
        typeof frame[metric] !== 'number' ? [] : [[frame.startMs / 1000, frame[metric]]],
      ),
    })),
  };
  const cut = report.runs.some((run) => run.frames.length < run.frameCount);

  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Present latency: ${escape(report.device.name)}</title>
<style>${uplot('uPlot.min.css')}\n${asset('report.css')}</style>
<main>
<h1>Present latency <small>${escape(report.date)}</small></h1>
<dl>${facts(report)
    .map(([name, value]) => `<div><dt>${name}</dt><dd>${escape(value)}</dd></div>`)
    .join('')}</dl>
<section><h2>Frame timeline <small>${label}; drag to zoom${cut ? "; each run's last frames" : ''}</small></h2><div id="timeline"></div></section>
<div class="pair">
<section><h2>Distribution <small>${label}</small></h2><div id="distribution"></div></section>
<section><h2>Runs compared <small>${label}</small></h2><div id="sweep"></div></section>
</div>
<section>${table(countTable(report))}</section>
<div class="pair">${metricTables(report)
    .map((each) => `<section>${table(each)}</section>`)
    .join('\n')}</div>
</main>
<script type="application/json" id="data">${JSON.stringify(data).replaceAll('<', '\\u003c')}</script>
<script>${uplot('uPlot.iife.min.js')}</script>
<script type="module">${asset('report.js')}</script>
</html>
`;
}
