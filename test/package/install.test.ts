// Installs the package as a user would, in projects outside the checkout. This needs the npm registry.
import {
  cpSync,
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { pixelAt, screenshot } from '../rigs/pixels';
import { fixture, launch, output, root, tempFolder } from '../rigs/processes';
import { display } from '../rigs/rig';
import { wine } from '../rigs/wine';
import { findWindow, windowManager } from '../rigs/x11';

const LONG = { timeout: 900_000 };
const scratch = mkdtempSync(join(tmpdir(), 'vkpresent-package-'));
const project = join(scratch, 'from-tarball');
const installed = join(project, 'node_modules/vkpresent');
const tool = (name) => join(root, 'node_modules/.bin', name);
// Otherwise node-gyp downloads them.
const LOCAL_HEADERS = { npm_config_nodedir: join(process.execPath, '../..') };
const OWN_PREBUILD = `prebuilds/linux-${process.arch}`;
// Packing, and installing from git, compile the same units. This way only the first of them does the work.
// The path would not do, since prebuildify puts Node's own folder first.
const CACHED_COMPILERS = { CC: '/usr/lib/ccache/gcc', CXX: '/usr/lib/ccache/g++' };
let tarball;

afterAll(() => rmSync(scratch, { recursive: true, force: true }));

async function run(cwd, command, args, env = {}) {
  // What `npm test` has set describes this checkout, and would mislead an npm that runs elsewhere.
  const inherited = Object.keys(process.env).filter((name) =>
    /^npm_(package|lifecycle|config_local_prefix)/.test(name),
  );
  const { code, stdout, stderr } = await launch(command, args, {
    cwd,
    env: { ...Object.fromEntries(inherited.map((name) => [name, undefined])), ...CACHED_COMPILERS, ...env },
  }).ended;
  expect(code, `${command} ${args.join(' ')}\n${stdout}\n${stderr}`).toBe(0);
  return stdout;
}

/** A copy of the files that git has, or would have once they are added. */
function copySources(to) {
  for (const path of output('git', '-C', root, 'ls-files', '-co', '--exclude-standard').trim().split('\n')) {
    if (existsSync(join(root, path))) cpSync(join(root, path), join(to, path));
  }
  return to;
}

async function newProject(path, ...installArguments) {
  cpSync(fixture('consumer'), path, { recursive: true });
  writeFileSync(join(path, 'package.json'), '{ "private": true }');
  await run(path, 'npm', [
    'install',
    '--prefer-offline',
    '--no-audit',
    '@types/node@20',
    ...installArguments,
  ]);
  await run(path, tool('tsc'), []);
}

/** Runs the command and both TypeScript programs. */
async function useIn(path, node = process.execPath) {
  const command = join(path, 'node_modules/.bin/vkpresent');
  expect(await run(path, node, [command, 'bench', '--frames', '5', '--html', 'report.html'])).toMatch(
    /Display times +compositor/,
  );
  expect(await run(path, node, [command, 'run', '--', node, 'imports.mjs'])).toBe(
    'presented 255,0,0,255 software 1\n',
  );
  expect(
    await run(path, node, [command, 'run', '--', node, command, 'watch', '--csv', '--', node, 'imports.mjs']),
  ).toContain(',presented,compositor,');
  expect(await run(path, node, ['requires.cjs'])).toBe('software true\n');
}

test('npm pack makes a tarball that publint and are-the-types-wrong accept', LONG, async () => {
  // From a copy, because packing compiles into dist/, which other tests are running from.
  const source = copySources(join(scratch, 'source'));
  symlinkSync(join(root, 'node_modules'), join(source, 'node_modules'));
  if (existsSync(join(root, 'prebuilds')))
    cpSync(join(root, 'prebuilds'), join(source, 'prebuilds'), { recursive: true });
  tarball = join(
    scratch,
    (await run(source, 'npm', ['pack', '--silent', '--pack-destination', scratch])).trim(),
  );
  // prepare.mjs reuses it for as long as the sources are the same.
  cpSync(join(source, OWN_PREBUILD), join(root, OWN_PREBUILD), { recursive: true });
  await run(scratch, tool('publint'), ['run', '--strict', tarball]);
  await run(scratch, tool('attw'), [tarball]);
});

test(
  'the tarball installs with --ignore-scripts, and runs the command and TypeScript programs',
  LONG,
  async () => {
    await newProject(project, '--ignore-scripts', tarball);
    expect(readdirSync(installed)).not.toContain('build');
    await useIn(project);
  },
);

test('from the tarball, a canvas says what to install, and with that three.js draws', LONG, async () => {
  const onLab = (...args) => run(project, join(root, 'scripts/lab.sh'), ['run', 'lavapipe', 'node', ...args]);
  const opening = "require('vkpresent/webgpu').openCanvas().catch(({ message }) => console.log(message))";
  expect(await onLab('-e', opening)).toContain('npm install webgpu');
  const { devDependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const peers = ['webgpu', 'three', 'sharp'].map((name) => `${name}@${devDependencies[name]}`);
  await run(project, 'npm', [
    'install',
    '--prefer-offline',
    '--no-audit',
    '--ignore-scripts',
    '--no-save',
    ...peers,
  ]);
  for (const name of ['webgpu.mjs', 'webgpu-support.mjs']) cpSync(fixture(name), join(project, name));
  const node = output(join(root, 'scripts/lab.sh'), 'program', 'lavapipe', 'node').trim();
  await onLab(join(installed, 'dist/cli/main.js'), 'run', '--', node, 'webgpu.mjs', 'gltf', project);
});

test.each([
  [
    'Windows',
    'win32',
    (args) => wine('lavapipe', args, { cwd: project, env: { VKPRESENT_ADDON: undefined } }),
  ],
  ['arm64', 'x11', (args) => launch(join(root, 'scripts/arm64-node.sh'), args, { cwd: project })],
])('from the tarball, the command and an example run on %s', LONG, async (_, surface, start) => {
  await display('x11');
  await windowManager();
  expect(
    await start(['node_modules/vkpresent/dist/cli/main.js', 'bench', '--frames', '5']).ended,
  ).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(`Surface +${surface}`),
  });
  const example = start(['node_modules/vkpresent/examples/hello.mjs']);
  const id = await findWindow('Hello', LONG);
  await expect.poll(() => pixelAt(screenshot(id), 100, 100), LONG).toEqual([0, 102, 204, 255]);
  output('wmctrl', '-i', '-c', id);
  expect(await example.ended).toMatchObject({ code: 0 });
});

test("the Windows prebuild needs only Windows' own DLLs", () => {
  const imports = output(
    'x86_64-w64-mingw32-objdump',
    '-p',
    join(installed, 'prebuilds/win32-x64/vkpresent.node'),
  ).match(/(?<=DLL Name: ).*/g);
  expect(
    imports.filter(
      (name) => !/^(api-ms-win-.*|kernel32|msvcrt|user32|gdi32|imm32|shell32|shcore)\.dll$/i.test(name),
    ),
  ).toEqual([]);
});

test(
  'without a cross-compiler, packing says what is left out, and leaves no stale prebuild',
  LONG,
  async () => {
    const [source, broken] = [join(scratch, 'source'), tempFolder()];
    writeFileSync(join(broken, 'x86_64-w64-mingw32-g++-posix'), '#!/bin/sh\nexit 127', { mode: 0o755 });
    writeFileSync(join(source, 'prebuilds/win32-x64/.sources'), 'older');
    const { code, stderr } = await launch('scripts/setup.sh', ['pack'], {
      cwd: source,
      env: { PATH: `${broken}:${process.env.PATH}` },
    }).ended;
    expect([code, stderr]).toEqual([
      0,
      expect.stringContaining('LEFT OUT of the tarball: the prebuilds for win32-x64.'),
    ]);
    expect(readdirSync(join(source, 'prebuilds')).sort()).toEqual(['linux-arm64', 'linux-x64']);
  },
);

test('the prebuild is stripped, links only the C and C++ runtimes, and keeps to its glibc floor', () => {
  const prebuild = join(installed, 'prebuilds', `linux-${process.arch}`, 'vkpresent.glibc.node');
  const headers = output('objdump', '-p', '-h', prebuild);
  expect(
    [...headers.matchAll(/NEEDED +(\S+)/g)]
      .map(([, name]) => name)
      .filter((name) => !/^(libc|libm|libgcc_s|ld-linux.*)\.so/.test(name)),
  ).toEqual([]);
  expect(output('readelf', '-S', prebuild)).not.toMatch(/\.symtab|\.debug/);
  expect(output('readelf', '-d', prebuild)).toContain('NODELETE');
  // From 2.38 on, glibc's headers rename strtol and its kin.
  const floor = Number(process.report.getReport().header.glibcVersionRuntime.split('.')[1]) < 38 ? 34 : 38;
  expect(Math.max(...[...headers.matchAll(/GLIBC_2\.(\d+)/g)].map(([, minor]) => Number(minor)))).toBe(floor);
  expect(readFileSync(join(root, 'docs/install.md'), 'utf8')).toContain(`glibc 2.${floor}`);
});

test.each([20, 22, 24])('it works on Node %i, from import and from require', LONG, async (major) => {
  const prefix = join(scratch, `node-${major}`);
  // What the npm package `node` installs from its install script.
  await run(scratch, 'npm', [
    'install',
    '--prefix',
    prefix,
    '--prefer-offline',
    '--no-audit',
    '--ignore-scripts',
    `node-linux-${process.arch}@${major}`,
  ]);
  const node = join(prefix, `node_modules/node-linux-${process.arch}/bin/node`);
  expect(output(node, '--version')).toMatch(`v${major}.`);
  await useIn(project, node);
  if (major === 24)
    expect(
      await run(project, node, [join(installed, 'dist/cli/main.js'), 'run', '--', node, 'transfers.mjs']),
    ).toBe('written\n');
  rmSync(prefix, { recursive: true });
});

test('with no prebuild, the install script builds from source', LONG, async () => {
  rmSync(join(installed, 'prebuilds'), { recursive: true });
  await run(installed, 'npm', ['run', 'install'], { JOBS: 'max', CXXFLAGS: '-O0', ...LOCAL_HEADERS });
  expect(existsSync(join(installed, 'build/Release/vkpresent.node'))).toBe(true);
  await useIn(project);
});

test('it installs from a git URL, through prepare', LONG, async () => {
  const repository = copySources(join(scratch, 'repository'));
  for (const args of [
    ['init', '-q'],
    ['add', '.'],
    ['-c', 'user.name=test', '-c', 'user.email=test@example.invalid', 'commit', '-qm', 'test'],
  ])
    await run(repository, 'git', args);
  const fromGit = join(scratch, 'from-git');
  await newProject(fromGit, `git+file://${repository}`);
  expect(readdirSync(join(fromGit, 'node_modules/vkpresent/prebuilds'))).toEqual([`linux-${process.arch}`]);
  await useIn(fromGit);
});
