// Curves as tables for native/pixels/colour.h. Their steps follow a float's bits, so dark tones get the most.
import type { CurveTables } from '../native/addon';
import { Curve, TABLE_OCTAVES_ABOVE, TABLE_OCTAVES_BELOW, TABLE_STEP_BITS } from '../native/numbers';
import type { Conversion } from './conversion';
import { fromHlg, fromPq, fromSrgb, hlgGain, toneMap, toPq, toSrgb } from './spaces';

const PER_OCTAVE = 1 << TABLE_STEP_BITS;
const STEPS = (TABLE_OCTAVES_BELOW + TABLE_OCTAVES_ABOVE) * PER_OCTAVE;
// A film may change its peak with each scene.
const MOST_KEPT = 16;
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

type Curves = Partial<Record<Curve, (value: number) => number>>;
const DECODERS: Curves = { [Curve.Srgb]: fromSrgb, [Curve.Pq]: fromPq, [Curve.Hlg]: fromHlg };
const ENCODERS: Curves = { [Curve.Srgb]: toSrgb, [Curve.Pq]: toPq };

export function tablesFor({ from, peak, to }: Conversion): CurveTables {
  const [decode, encode] = [DECODERS[from], ENCODERS[to]];
  return {
    decode: decode && tableOf(`from ${from}`, decode),
    hlgGain: from === Curve.Hlg ? tableOf('HLG gain', hlgGain) : undefined,
    toneMap: peak === 0 ? undefined : tableOf(`peak ${peak}`, (light) => toneMap(light, peak)),
    encode: encode && tableOf(`to ${to}`, encode),
  };
}
