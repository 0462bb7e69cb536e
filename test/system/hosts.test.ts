// The library on other runtimes and test runners, and in other surroundings.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cli, launch, root, runNode, tempFolder } from '../rigs/processes';
import { display } from '../rigs/rig';

const here = (path) => join(import.meta.dirname, '../rigs/hosts', path);

test.each(['node', 'jsdom'])("it works in Jest's %s environment", async (environment) => {
  const config = {
    rootDir: here('.'),
    testMatch: ['**/*.spec.cjs'],
    testEnvironment: environment,
    transform: {},
  };
  expect(
    await runNode([here('node_modules/jest/bin/jest.js'), '--no-cache', '--config', JSON.stringify(config)]),
  ).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/Tests: +2 passed, 2 total/),
  });
});

test.each([
  ['@oven/bun-linux-x64/bin/bun', []],
  ['@deno/linux-x64-glibc/deno', ['run', '--allow-all', '--no-lock']],
])("on %s the barrier holds, and times are on the runtime's clock", async (program, args) => {
  await display('wayland');
  const env = { DENO_DIR: tempFolder(), DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
  expect(
    await launch(here(`node_modules/${program}`), [...args, here('smoke.mjs')], { env }).ended,
  ).toMatchObject({
    code: 0,
    stderr: '',
    stdout: `${JSON.stringify({ alone: 'timeout', status: 'presented', onOurClock: true, pixel: 200 })}\n`,
  });
});

test('under Deno the barrier holds when the package is linked, and not in node_modules', async () => {
  await display('wayland');
  const cwd = tempFolder();
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/vkpresent'));
  const program = readFileSync(here('smoke.mjs'), 'utf8').replace('../../../dist/index.js', 'vkpresent');
  writeFileSync(join(cwd, 'smoke.mjs'), program);
  writeFileSync(join(cwd, 'package.json'), '{ "dependencies": { "vkpresent": "*" } }');
  const env = { DENO_DIR: tempFolder(), DENO_NO_UPDATE_CHECK: '1' };
  const deno = here('node_modules/@deno/linux-x64-glibc/deno');
  expect(
    await launch(deno, ['run', '--allow-all', '--no-lock', 'smoke.mjs'], { env, cwd }).ended,
  ).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('"alone":"timeout","status":"presented"'),
  });
});

test.each(['workspace-'.repeat(12), 'relative', 'missing'])(
  'with TMPDIR %s, a private Weston starts',
  async (name) => {
    const cwd = tempFolder();
    if (name !== 'missing') mkdirSync(join(cwd, name));
    const env = { TMPDIR: name === 'relative' ? name : join(cwd, name) };
    const { stdout } = await runNode([cli, 'bench', '--frames', '3', '--size', '8x8', '--json'], {
      cwd,
      env,
    });
    expect(JSON.parse(stdout).runs[0].surface).toBe('wayland');
  },
);
