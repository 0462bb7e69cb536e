import { expect, test } from 'vitest';
import { judgeLandings, judgeTimes } from '../../dist/check/judge.js';

const framesEvery = (gap) =>
  Array.from({ length: 20 }, (_, at) => ({
    handedAt: at * gap - 5,
    shownAt: at * gap,
    heardAt: at * gap + 1,
  }));

test('true display times pass, however many refreshes a busy machine misses', () => {
  expect(judgeTimes(framesEvery(30), 10, true)).toBe('they rise; 19 of 19 lie on the 100.00 Hz grid');
  expect(judgeTimes(framesEvery(13), 10, false)).toContain('0 of 19');
});

test.each([
  [framesEvery(13), 'only 0 of 19'],
  [framesEvery(2), '2.0 ms apart'],
  [framesEvery(10).with(5, framesEvery(10)[4]), 'do not rise'],
  [framesEvery(10).map((frame) => ({ ...frame, shownAt: frame.shownAt + 1000 })), 'in the future'],
  [framesEvery(10).map((frame) => ({ ...frame, shownAt: frame.shownAt - 1000 })), 'before it was presented'],
])('times that cannot be true fail (case %#)', (frames, why) => {
  expect(() => judgeTimes(frames, 10, true)).toThrow(why);
});

test('timed frames fail for being early, and are counted for being late', () => {
  expect(judgeLandings([1, -4, 40], 10)).toBe('2 of 3 on their nearest refresh');
  expect(() => judgeLandings([-30, -25, 0], 10)).toThrow('30.0 ms before');
});
