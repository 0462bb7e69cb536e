// Runs the suites in Windows Node under Wine, and what needs a Linux process beside it.
import { openSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectEvent, expectFlips, memberElsewhere, newGroup, startRedis } from '../rigs/barrier';
import { output, tempFolder } from '../rigs/processes';
import { closeLater, display } from '../rigs/rig';
import { UNDER_WINE } from '../rigs/suites.mts';
import { wine } from '../rigs/wine';
import { windowManager } from '../rigs/x11';

const LONG = { timeout: 1_000_000 };

/** A pipe, because each new instance would empty a file. */
function validationLog() {
  const log = { path: join(tempFolder(), 'validation'), text: '' };
  output('mkfifo', log.path);
  const pipe = new Socket({ fd: openSync(log.path, 'r+') }).on('data', (text) => (log.text += text));
  closeLater({ close: () => pipe.destroy() });
  return log;
}

test.each(Object.keys(UNDER_WINE))('%s', LONG, async (name) => {
  const { include, ...row } = { driver: 'lavapipe', scale: 1, ...UNDER_WINE[name] };
  await display(row.driver === 'nvk' ? 'wayland' : 'x11');
  if (include.includes('input/input')) await windowManager();
  const [log, redis] = [validationLog(), await startRedis()];
  const only = row.only ?? '.';
  const vitest = [
    'node_modules/vitest/vitest.mjs',
    'run',
    '--config',
    'test/rigs/wine/vitest.config.mts',
    '-t',
    only,
  ];
  const { code, stdout, stderr } = await wine(row.driver, vitest, {
    env: {
      VKPRESENT_TEST_ROW: JSON.stringify({ ...row, surface: 'win32', include, redis: redis.url }),
      WINE_DPI: String(96 * (row.scale ?? 1)),
      VK_KHRONOS_VALIDATION_DEBUG_ACTION: 'VK_DBG_LAYER_ACTION_LOG_MSG',
      VK_KHRONOS_VALIDATION_LOG_FILENAME: log.path,
      VK_KHRONOS_VALIDATION_REPORT_FLAGS: 'error,warn,info',
      VK_KHRONOS_VALIDATION_VALIDATE_SYNC: '1',
    },
  }).ended;
  expect(code, stdout + stderr).toBe(0);
  expect(stdout).toMatch(/Tests +\d+ passed/);
  expect(log.text).toContain('Validation Information');
  expect([...new Set(log.text.match(/^Validation (?!Information).*\n.*/gm))]).toEqual([]);
});

test('a Windows member and a Linux member keep in step over Redis', LONG, async () => {
  await display('x11');
  const barrier = { group: newGroup(), url: (await startRedis()).url, members: 2 };
  const linux = await memberElsewhere(barrier, {});
  const program = `(async () => {
    const { openDevice, openWindow } = require('vkpresent');
    const swapchain = await (await openDevice()).createSwapchain(await openWindow(), { barrier: ${JSON.stringify(barrier)} });
    const next = async () => (await swapchain.acquire()).present().presented();
    for (let count = 0; count < 3; count++) await next();
    // The Linux member makes a fourth present, and then leaves.
    await new Promise((resolve) => swapchain.on('barrier', ({ type }) => type === 'left' && resolve()));
    console.log((await next()).id);
    process.exit();
  })()`;
  const windows = wine('lavapipe', ['-e', program]);
  await expect.poll(linux.events, { timeout: 300_000 }).not.toEqual([]);
  await expectEvent(linux, { type: 'joined' });
  for (const flips of [1, 2, 3, 3]) {
    await linux.present();
    await expectFlips([linux], [flips]);
  }
  await linux.close();
  expect(await windows.ended).toMatchObject({ code: 0, stdout: '4n\n' });
});
