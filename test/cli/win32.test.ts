import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startDisplay } from 'vkpresent/testing';
import { cli, launch, runNode, tempFolder } from '../rigs/processes';
import { code, device, rig } from '../rigs/rig';

test('info names the mechanisms, and claims no display time without a wait', async () => {
  const [{ surfaces }] = JSON.parse((await runNode([cli, 'info', '--json'])).stdout).devices;
  expect(surfaces.win32).toMatchObject({ mechanisms: { wait: 'queue' }, displayTime: null });
});

test('bench replaces a file, and report opens it', async () => {
  const json = join(tempFolder(), 'run.json');
  writeFileSync(json, 'old');
  expect(
    await runNode([cli, 'bench', '--frames', '20', '--present-mode', 'fifo,mailbox', '--json', json]),
  ).toMatchObject({ code: 0, stderr: '' });
  expect(JSON.parse(readFileSync(json, 'utf8')).runs).toMatchObject([
    { surface: 'win32', frameCount: 20, dropped: null },
    {},
  ]);
  expect(await runNode([cli, 'report', json, '--baseline', json])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('mailbox'),
  });
});

test('run, watch and startDisplay say that they are for Linux', async () => {
  for (const name of ['run', 'watch'])
    expect(await runNode([cli, name, '--', 'cmd'])).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(`${name} is for Linux only`),
    });
  await expect(startDisplay()).rejects.toMatchObject({
    ...code('UNSUPPORTED'),
    message: expect.stringContaining('Linux only'),
  });
});

test('advice is for Windows', async () => {
  const { gpu } = await rig();
  await expect(device({ validation: true })).rejects.toThrow('Vulkan SDK');
  await expect(gpu.createSwapchain({ kind: 'x11', window: 1 })).rejects.toThrow("'win32'");
  await expect(device({ target: { kind: 'headless', width: 1, height: 1 } })).rejects.toThrow('use a window');
  const { stderr } = await runNode([cli, 'info'], { env: { VKPRESENT_ADDON: 'nowhere.node' } });
  expect([/npm pack/.test(stderr), /apt-get/.test(stderr)]).toEqual([true, false]);
});

test('the addon loads in a node.exe of another name', async () => {
  const renamed = join(tempFolder(), 'electron.exe');
  copyFileSync(process.execPath, renamed);
  expect(await launch(renamed, [cli, 'bench', '--frames', '5']).ended).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('win32'),
  });
});
