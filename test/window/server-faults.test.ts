// Faults of real display servers.
import { expect, test } from 'vitest';
import { display, hasDisplayTime, row } from '../rigs/rig';
import { CLEAN_EXIT, scenario } from '../rigs/scenario';

test.each(['fifo', 'mailbox'])(
  'a server that is killed in %s mode is ERR_VK_SURFACE_LOST, and the process lives on',
  async (mode) => {
    const { live, ...result } = await scenario(
      'outlive a killed server',
      (await display(row.surface)).pid,
      mode,
    );
    expect(result).toMatchObject({ code: 0, codes: Array(3).fill('ERR_VK_SURFACE_LOST'), lost: false });
    // To check these two rules the validation layer asks the dead surface, which no longer admits to anything.
    const messages = result.stderr
      .split('(node:')
      .filter((text) => text.includes('VKPRESENT') && !/VUID-\S+-(10822|10815)/.test(text));
    expect([live, messages]).toEqual([{}, []]);
  },
);

test('while the server is stopped, and a present blocks without limit, close() and exit end', async () => {
  const result = await scenario('close while the server is stopped', (await display(row.surface)).pid);
  expect(result.code).toBe(0);
  expect(['settled', 'ERR_VK_CLOSED']).toEqual(expect.arrayContaining(result.pending));
});

if (hasDisplayTime) {
  test('while Weston is stopped no present is reported, and when it resumes all goes on', async () => {
    expect(await scenario('outlast a stopped server', (await display('wayland')).pid)).toMatchObject({
      ...CLEAN_EXIT,
      during: 'timeout',
      after: ['presented', 'presented'],
    });
  });
}
