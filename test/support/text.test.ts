import { expect, test } from 'vitest';
import { printable, printableJson } from '../../dist/support/text.js';

test.each([
  'redis://:sesame@host:6379/1',
  'rediss://user:sesame@host',
  'redis://sesame@host',
  'redis://:open sesame@host',
  'redis://:a/b#sesame?c@host',
  'redis://user:a@sesame@host',
  '/run/user/0/redis:/:sesame@host',
  'user:sesame@host',
  'redis://host?db=1&password=sesame',
])('the password of %s is left out, and its host is kept', (url) => {
  expect(printable(`at '${url}'`)).toMatch(/^(?!.*sesame).*host/);
});

test.each([
  'file:///app/node_modules/@scope/a.png',
  'npm install @napi-rs/canvas',
  '::1',
  'C:\\a',
  'Radeon™ #2',
])('%s stays as it is', (text) => expect(printable(text)).toBe(text));

const HOSTILE = [
  'a\x1b[2J',
  'a\x9b2J',
  'a\nb',
  'a\rb',
  'a\u2028b',
  'a\u202eb',
  '  ::error::a',
  'a ##[error]b',
  '##vso[a]',
];

test.each(HOSTILE)('%j can steer neither a terminal nor CI, and JSON keeps it whole', (text) => {
  for (const shown of [printable(text), printableJson(text)])
    expect(shown).toMatch(/^(?!\s*::|.*##\w*\[)[ -~]+$/);
  expect(JSON.parse(printableJson(text))).toBe(text);
});
