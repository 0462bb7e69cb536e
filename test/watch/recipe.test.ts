// The CI recipe of docs/compare.md, as it stands there, against builds that are broken in each way.
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, launch, root, tempFolder } from '../rigs/processes';
import { game } from '../rigs/watch';

const [, recipe] = /## Catching a regression in CI[^]*?```sh\n([^]*?)```/.exec(
  readFileSync(join(root, 'docs/compare.md'), 'utf8'),
);
const [measuring, judging] = recipe
  .replaceAll('npx vkpresent', `'${process.execPath}' '${cli}'`)
  .replace(/--skip \w+ --seconds \w+/, '--seconds 3')
  .trim()
  .split('\n');

/** A stored run of a good build, at 60 frames a second. The last run's file is there too. */
async function project(script) {
  const cwd = tempFolder();
  const rows = 'game,7,0x1,16.667\n'.repeat(180);
  writeFileSync(join(cwd, 'good.csv'), `Application,ProcessID,SwapChainAddress,MsBetweenPresents\n${rows}`);
  const run = (line) => launch('sh', ['-c', line], { cwd }).ended;
  await launch(process.execPath, [cli, 'report', 'good.csv', '--json', 'baseline.json'], { cwd }).ended;
  copyFileSync(join(cwd, 'baseline.json'), join(cwd, 'now.json'));
  writeFileSync(join(cwd, 'my-game'), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  return { cwd, run };
}

test.each([
  ['freezes', `exec '${game}' frames=1 then=freeze`, 'had stopped presenting'],
  ['crashes', `exec '${game}' frames=1 then=crash`, 'was cut short'],
  ['slows down', `exec '${game}' frames=1000 pause=40000`, 'typical between presents went from 16.667'],
  ['never starts', 'exit 0', 'has no frames'],
])('a game that %s fails, even where the first command is not heeded', async (_, script, why) => {
  const { run } = await project(script);
  await run(measuring);
  expect(await run(judging)).toMatchObject({
    code: expect.toBeOneOf([1, 2]),
    stderr: expect.stringContaining(why),
  });
});

test('a game that hangs before its first frame is ended, and fails', async () => {
  const { run } = await project('exec sleep 1000');
  expect((await run(measuring.replace(/--timeout \w+/, '--timeout 0.1'))).code).toBe(1);
});

test('a game that is as good as its baseline passes', async () => {
  const { cwd, run } = await project(`exec '${game}' frames=30`);
  expect((await run(measuring.replace('--seconds 3', '--seconds 1000'))).code).toBe(0);
  copyFileSync(join(cwd, 'now.json'), join(cwd, 'baseline.json'));
  expect((await run(judging)).code).toBe(0);
});
