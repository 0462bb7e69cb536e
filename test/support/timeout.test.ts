// The rule behind every timeoutMs, on a fake clock: what happened in time wins, though JavaScript hears of it late.
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { fakeClock, internal } from '../rigs/fake-clock.mjs';

const { startTimeout } = internal('support/timeout');
let clock, deliverNow, expire;

beforeEach(() => {
  clock = fakeClock();
  deliverNow = vi.spyOn(internal('native/channel'), 'deliverNow').mockReturnValue(false);
  expire = vi.fn();
});
afterEach(() => clock.close() && vi.restoreAllMocks());

const expiresAfter = (ms) => clock.tick(ms) && expire.mock.calls.length > 0;

test('it expires at its time, and not before', () => {
  startTimeout(1000, expire);
  expect([expiresAfter(999), expiresAfter(2)]).toEqual([false, true]);
});

test('news that waited for busy JavaScript is heard first', () => {
  deliverNow.mockImplementation(startTimeout(1000, expire));
  clock.jump(1300);
  expect([expiresAfter(10_000), deliverNow.mock.calls.length]).toEqual([false, 1]);
});

test('after the process was stopped, native threads get 100 ms to read what came meanwhile', () => {
  startTimeout(2000, expire);
  clock.jump(2500);
  expect([expiresAfter(99), expiresAfter(3)]).toEqual([false, true]);
});

test('news that never ends puts it off only twice', () => {
  deliverNow.mockReturnValue(true);
  startTimeout(1000, expire);
  expect([expiresAfter(1003), expiresAfter(5)]).toEqual([false, true]);
});
