// Pictures from Mesa's OpenGL and EGL and from GStreamer, with synchronization validation on.
import { expect, test } from 'vitest';
import { keep, pixelAt, screenshot } from '../rigs/pixels';
import { fixture, node, output, runNode } from '../rigs/processes';
import { UDMABUF } from '../rigs/runtimes.mts';
import { display } from '../rigs/rig';
import { findWindow, windowManager } from '../rigs/x11';

// Mesa's OpenGL takes lavapipe's opaque descriptors only where there is no /dev/udmabuf.
test.each([
  ['OpenGL', {}],
  ['EGL', UDMABUF],
  ['GStreamer', UDMABUF],
])('a picture from %s arrives exactly', async (name, env) => {
  expect(await runNode([fixture('producers.mjs'), name], { env })).toMatchObject({
    code: 0,
    stdout: '0 wrong\n',
    stderr: '',
  });
});

test('examples/opengl.mjs draws, and ends cleanly', async () => {
  await display('x11');
  await windowManager();
  const { ended } = node(['examples/opengl.mjs']);
  const id = await findWindow('OpenGL');
  const probes = (shot) => [pixelAt(shot, 9, 9), pixelAt(shot, 50, 320)];
  await expect
    .poll(() => probes(screenshot(id)), { timeout: 60_000 })
    .toEqual([
      [0, 51, 102, 255],
      [255, 0, 51, 255],
    ]);
  keep('opengl', screenshot());
  output('wmctrl', '-i', '-c', id);
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
});
