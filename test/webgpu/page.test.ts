// The page around a canvas.
import { beforeEach, expect, test } from 'vitest';
import { xdotool } from '../rigs/desktops';
import { fixture, node, runNode, tempFolder } from '../rigs/processes';
import { display } from '../rigs/rig';
import { findWindow } from '../rigs/x11';

beforeEach(async () => {
  await display('x11', { width: 400, height: 300 });
});

test.each([
  'document',
  "a renderer's own canvas",
  'files',
  'root',
  'remote code',
  'no loads of its own',
  'scripts',
  "Vite's addresses and ranges",
  'observers',
  'a long life',
  'a texture expires',
  'many drawings in one task',
  'snapshots in display-p3',
  'odd calls',
  'workers',
  'bitmaps',
  'copies to each format',
  'screenshots',
  'closing with work pending',
  'without happy-dom',
])('the check %j holds', async (name) => {
  const { code, stderr } = await runNode(['--expose-gc', fixture('webgpu-page.mjs'), name, tempFolder()]);
  expect(code, stderr).toBe(0);
});

test.each(['true', 'false'])("input has the DOM's types and fields (globals: %s)", async (globals) => {
  const { ended } = node([fixture('webgpu-page.mjs'), 'input', tempFolder(), globals]);
  const id = await findWindow('Ready');
  xdotool(
    'windowfocus',
    '--sync',
    id,
    'mousemove',
    '--window',
    id,
    20,
    30,
    'click',
    '--repeat',
    2,
    '--delay',
    0,
    1,
    'click',
    3,
    'click',
    4,
    'key',
    'w',
    'mousemove',
    390,
    290,
  );
  const lines = (await ended).stdout.trim().split('\n');
  expect(lines).toEqual([
    ...[
      'pointerover 20',
      'mouseenter 20',
      'mousedown 20 1',
      'click 20 1',
      'mousedown 20 2',
      'click 20 2',
      'dblclick 20 2',
    ],
    ...['mousedown 20 1', 'contextmenu 20 1', 'auxclick 20 1', 'wheel 20', 'keydown 87', 'keypress 119'],
    ...[expect.stringMatching(/^pointerout/), expect.stringMatching(/^mouseleave/)],
  ]);
});
