// What no server here can inject: touches, and more input than the backlog holds.
import { expect, test } from 'vitest';
import { Translator } from '../../dist/input/translator.js';
import { InputKind } from '../../dist/native/numbers.js';

function translate(...inputs) {
  const events = [];
  const translator = new Translator((event) => events.push(event));
  const blank = { code: 0, down: false, x: 0, y: 0, modifiers: 0, keysym: 0, character: 0, text: '' };
  for (const [kind, fields] of inputs) translator.take({ ...blank, kind: InputKind[kind], ...fields }, 1n);
  return events;
}

test('each touch is a pointer of its own, and one that never went down is ignored', () => {
  const events = translate(
    ['Touch', { code: 7, down: true, x: 1, y: 2 }],
    ['Touch', { code: 8, down: true, x: 5, y: 5 }],
    ['TouchMove', { code: 7, x: 4, y: 2 }],
    ['TouchMove', { code: 9, x: 4, y: 2 }],
    ['Touch', { code: 7 }],
    ['Touch', { code: 9 }],
    ['TouchCancel'],
  );
  expect(events.map(({ type, pointerId, x, buttons }) => `${type} ${pointerId} ${x} ${buttons}`)).toEqual([
    'pointerenter 2 1 1',
    'pointerdown 2 1 1',
    'pointerenter 3 5 1',
    'pointerdown 3 5 1',
    'pointermove 2 4 1',
    'pointerup 2 4 0',
    'pointerleave 2 4 0',
    'pointercancel 3 5 0',
    'pointerleave 3 5 0',
  ]);
  expect(events[4]).toMatchObject({ pointerType: 'touch', movementX: 3, timeSource: 'arrival' });
});

test('after an overflow, nothing stays held and nothing is released twice', () => {
  const held = [
    ['Key', { code: 57, down: true }],
    ['Button', { code: 1, down: true }],
  ];
  const events = translate(...held, ['Overflow'], ['Key', { code: 57 }], ['Button', { code: 1 }]);
  expect(events.map(({ type, code, buttons }) => `${type} ${code ?? buttons}`)).toEqual([
    'keydown Space',
    'pointerenter 0',
    'pointerdown 4',
    'keyup Space',
    'pointerup 0',
  ]);
});

test('a modifier stays set while its twin is held', () => {
  const shift = (code, down, modifiers) => ['Key', { code, down, modifiers, keysym: 0xffe1 }];
  const events = translate(shift(42, true, 0), shift(54, true, 1), shift(42, false, 1), shift(54, false, 1));
  expect(events.map(({ code, shiftKey }) => `${code} ${shiftKey}`)).toEqual([
    'ShiftLeft true',
    'ShiftRight true',
    'ShiftLeft true',
    'ShiftRight false',
  ]);
});

test('a finger that libinput cancels leaves the others down', () => {
  const ended = [];
  const translator = new Translator(
    ({ type, pointerId }) => /up|cancel/.test(type) && ended.push([type, pointerId]),
    'kernel',
  );
  for (const [kind, code, down] of [
    ['Touch', 0, true],
    ['Touch', 1, true],
    ['TouchCancel', 1],
    ['Touch', 0, false],
  ])
    translator.take({ kind: InputKind[kind], code, down, x: 0, y: 0, modifiers: 0 }, 0n);
  expect(ended).toEqual([
    ['pointercancel', 3],
    ['pointerup', 2],
  ]);
});
