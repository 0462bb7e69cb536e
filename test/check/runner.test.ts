// The deadline of a trial's process, on a fake clock.
import { EventEmitter } from 'node:events';
import { createRequire } from 'node:module';
import { expect, onTestFinished, test, vi } from 'vitest';
import { fakeClock, internal, settlesWithin } from '../rigs/fake-clock.mjs';

test('a trial that is stuck in the kernel, where no signal ends it, is left behind', async () => {
  const child = Object.assign(new EventEmitter(), {
    kill: vi.fn(() => true),
    unref: vi.fn(),
    channel: { unref: vi.fn() },
  });
  const fork = vi.spyOn(createRequire(import.meta.url)('node:child_process'), 'fork').mockReturnValue(child);
  const clock = fakeClock();
  onTestFinished(() => void [fork.mockRestore(), clock.close()]);

  const result = internal('check/runner').runTrial({ name: 'frames' }, [], () => {});
  await clock.tickAsync(9000);
  child.emit('message', { step: 'presenting' });
  await clock.tickAsync(9999);
  expect(child.kill).not.toHaveBeenCalled();
  expect(await settlesWithin(clock, 2001, result)).toBe(true);
  expect(await result).toEqual({ outcome: 'failed', detail: 'hung for 10 s while presenting' });
  for (const call of [child.kill, child.unref, child.channel.unref]) expect(call).toHaveBeenCalledOnce();
});
