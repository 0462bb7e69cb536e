// Curves as tables for native/pixels/recolour.cc. Their steps follow a float's bits, so dark tones get the most.
import { Curve, TABLE_OCTAVES_ABOVE, TABLE_OCTAVES_BELOW, TABLE_STEP_BITS } from '../native/numbers';
import { fromPq, fromSrgb, toneMap, toPq, toSrgb } from './spaces';

const PER_OCTAVE = 1 << TABLE_STEP_BITS;
const STEPS = (TABLE_OCTAVES_BELOW + TABLE_OCTAVES_ABOVE) * PER_OCTAVE;
// A film may change its peak with each scene.
const MOST_KEPT = 16;
const UNCHANGED = new Float32Array();
const kept = new Map<string, Float32Array>();

function tableOf(name: string, curve: (value: number) => number): Float32Array {
  let table = kept.get(name);
  if (table) return table;
  if (kept.size === MOST_KEPT) kept.clear();
  kept.set(name, (table = new Float32Array(2 * STEPS)));
  for (let step = 0, value = curve(0); step < STEPS; step++) {
    const octave = Math.floor((step + 1) / PER_OCTAVE) - TABLE_OCTAVES_BELOW;
    const next = curve(2 ** octave * (1 + ((step + 1) % PER_OCTAVE) / PER_OCTAVE));
    table[2 * step] = value;
    table[2 * step + 1] = next - value;
    value = next;
  }
  return table;
}

/** To decode, to tone-map and to encode. An empty one changes nothing. */
export function tablesFor(from: Curve, peak: number, to: Curve): [Float32Array, Float32Array, Float32Array] {
  return [
    from === Curve.Srgb
      ? tableOf('from sRGB', fromSrgb)
      : from === Curve.Pq
        ? tableOf('from PQ', fromPq)
        : UNCHANGED,
    peak === 0 ? UNCHANGED : tableOf(`peak ${peak}`, (light) => toneMap(light, peak)),
    to === Curve.Srgb ? tableOf('to sRGB', toSrgb) : to === Curve.Pq ? tableOf('to PQ', toPq) : UNCHANGED,
  ];
}
