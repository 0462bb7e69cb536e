// fixtures/formats holds a real run in each format version. Those files never change.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { chromium } from 'playwright-core';
import { expect, test } from 'vitest';
import { createReport, toCsv, toHtml, toText } from 'vkpresent/bench';
import { fixture, output, tempFolder } from '../rigs/processes';
import { closeLater } from '../rigs/rig';

const stored = () => JSON.parse(readFileSync(fixture('formats/v1.json'), 'utf8'));
const HOSTILE = '=</script><img src=x onerror="document.title=1">, "quoted" \u001b[2J';

function hostile() {
  const report = stored();
  report.device.name = report.runs[0].label = HOSTILE;
  return report;
}

async function open(report) {
  const path = join(tempFolder(), 'report.html');
  writeFileSync(path, toHtml(report));
  const browser = closeLater(
    await chromium.launch({
      executablePath: output('sh', '-c', 'command -v chromium').trim(),
      timeout: 100_000,
    }),
  );
  const page = await browser.newPage();
  const problems = [];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('request', (request) => request.isNavigationRequest() || problems.push(request.url()));
  await page.goto(pathToFileURL(path).href);
  return { page, problems };
}

test('a stored report of version 1 still gives the CSV that was stored with it, and NA in later columns', () => {
  const lines = (csv) => csv.trim().split('\n');
  const [header, ...rows] = lines(readFileSync(fixture('formats/v1.csv'), 'utf8'));
  const added = lines(toCsv(stored()))[0].slice(header.length);
  expect(lines(toCsv(stored()))).toEqual([
    header + added,
    ...rows.map((row) => row + added.replace(/[^,]+/g, 'NA')),
  ]);
});

test('names stay text in the CSV and in a terminal', () => {
  const cell = `"'${HOSTILE.replaceAll('"', '""')}"`;
  expect(toCsv(hostile()).split('\n')[1].startsWith(`${cell},${cell},0,`)).toBe(true);
  expect(toText(hostile())).not.toContain('\u001b');
});

test('a name with combining accents or wide letters keeps the columns in line', () => {
  const named = (label) => toText({ ...hostile(), runs: [{ ...hostile().runs[0], label }] });
  expect(named('Poke\u0301mon').normalize()).toBe(named('Pok\u00e9mon'));
  expect(named('\u539f\u795e').replaceAll('\u539f\u795e', 'four')).toBe(named('four'));
});

test('the page draws its four charts with no network, keeps names as text, and answers the pointer', async () => {
  const report = hostile();
  const { page, problems } = await open(report);
  for (const chart of ['frameTimes', 'timeline', 'distribution', 'sweep']) {
    const coloured = (canvas) =>
      canvas
        .getContext('2d')
        .getImageData(0, 0, canvas.width, canvas.height)
        .data.filter((blue, at, all) => at % 4 === 2 && blue > all[at - 2] + 80).length;
    await expect.poll(() => page.locator(`#${chart} canvas`).evaluate(coloured)).toBeGreaterThan(100);
  }
  expect(await page.locator('dd').first().textContent()).toContain(HOSTILE);
  expect(await page.locator('#timeline .u-legend').textContent()).toContain(HOSTILE);
  expect(await page.locator('img').count()).toBe(0);

  await page.locator('#sweep .u-over').hover({ position: { x: 20, y: 100 } });
  await expect
    .poll(() => page.locator('#sweep .u-legend').textContent())
    .toContain(`${report.runs[0].statistics.untilDisplayed.p95.toFixed(3)} ms`);
  expect(problems).toEqual([]);
});

test("the chart of frame times overlays the runs, and shows each one's value under the pointer", async () => {
  const [run] = stored().runs;
  const steady = (ms) => ({
    ...run,
    label: `${ms} ms`,
    frames: run.frames.map((frame) => ({ ...frame, betweenPresents: ms })),
  });
  const { page, problems } = await open(createReport(stored().device, [steady(10), steady(40)]));
  await page.locator('#frameTimes .u-over').hover();
  await expect
    .poll(() => page.locator('#frameTimes .u-legend').textContent())
    .toMatch(/10 ms10\.000 ms40 ms40\.000 ms/);
  expect(problems).toEqual([]);
});

test('a run that was interrupted before its first frame still makes a page', async () => {
  const { page, problems } = await open(createReport(stored().device, [], { interrupted: true }));
  expect([await page.locator('dl').textContent(), problems]).toEqual([
    expect.stringContaining('Interrupted'),
    [],
  ]);
});

test('the page opens with the verdict, and no long name pushes a table out of view', async () => {
  const [run] = stored().runs;
  const runs = [1, 2, 3].map((count) => ({ ...run, label: `${'a_long_name_'.repeat(12)}${count}` }));
  const changes = [{ name: 'mean', unit: 'ms', was: 10, is: 20, noise: 0.01, worse: true, reason: HOSTILE }];
  const verdict = {
    passed: false,
    baselines: [HOSTILE],
    tolerance: 0.1,
    problems: [HOSTILE],
    compared: [{ name: runs[0].label, changes }],
  };
  const { page, problems } = await open({ ...createReport(stored().device, runs), verdict });
  expect(await page.locator('h2').first().textContent()).toContain(`Failed against the baseline ${HOSTILE}`);
  expect(await page.locator('.worse').textContent()).toContain('10.00020.000+100.0%');
  const clipped = (sections) => sections.filter((each) => each.scrollWidth > each.clientWidth).length;
  expect([
    await page.locator('section').evaluateAll(clipped),
    await page.locator('img').count(),
    problems,
  ]).toEqual([0, 0, []]);
});
