// The colour spaces: their primaries, and the curves between their signals and linear light, in which SDR white is 1.
import { Curve } from '../native/numbers';

/** The web's names. In `'srgb-linear'`, 1 is SDR white, and more is brighter. */
export type ColorSpace = 'srgb' | 'srgb-linear' | 'display-p3' | 'rec2100-pq';

/** What a picture can be in: also SDR with BT.2020's primaries, and HLG. */
export type SourceColorSpace = ColorSpace | 'rec2020' | 'rec2100-hlg';

/** @internal The display that HLG is decoded for. BT.2408 puts its white at SDR's there. */
export const HLG_PEAK_NITS = 1000;

/** @internal As BT.2408 has it. */
export const SDR_WHITE_NITS = 203;

type Triple = [number, number, number];
type Matrix = [Triple, Triple, Triple];
/** The x and y of red, green and blue. */
type Primaries = [[number, number], [number, number], [number, number]];

/** @internal */
export const D65 = [0.3127, 0.329] as const;
// prettier-ignore
const PRIMARIES: Record<'bt709' | 'p3' | 'bt2020', Primaries> = {
  bt709: [[0.64, 0.33], [0.3, 0.6], [0.15, 0.06]],
  p3: [[0.68, 0.32], [0.265, 0.69], [0.15, 0.06]],
  bt2020: [[0.708, 0.292], [0.17, 0.797], [0.131, 0.046]],
};

/** @internal */
export const SPACES: Record<SourceColorSpace, { primaries: Primaries; curve: Curve; isHdr: boolean }> = {
  srgb: { primaries: PRIMARIES.bt709, curve: Curve.Srgb, isHdr: false },
  'srgb-linear': { primaries: PRIMARIES.bt709, curve: Curve.Linear, isHdr: true },
  'display-p3': { primaries: PRIMARIES.p3, curve: Curve.Srgb, isHdr: false },
  'rec2100-pq': { primaries: PRIMARIES.bt2020, curve: Curve.Pq, isHdr: true },
  // SDR video is shown with the screen's own curve, whatever its primaries, so that its greys match.
  rec2020: { primaries: PRIMARIES.bt2020, curve: Curve.Srgb, isHdr: false },
  'rec2100-hlg': { primaries: PRIMARIES.bt2020, curve: Curve.Hlg, isHdr: true },
};

/** @internal */
export const COLOR_SPACES: readonly ColorSpace[] = ['srgb', 'srgb-linear', 'display-p3', 'rec2100-pq'];

/** @internal */
export const SOURCE_SPACES = Object.keys(SPACES) as SourceColorSpace[];

const each = <T>(make: (index: 0 | 1 | 2) => T): [T, T, T] => [make(0), make(1), make(2)];
const dot = (a: Triple, b: Triple): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const columnOf = (matrix: Matrix, column: 0 | 1 | 2): Triple => each((row) => matrix[row][column]);

function inverse(matrix: Matrix): Matrix {
  const at = (row: number, column: number): number => matrix[row % 3]![column % 3]!;
  const cofactors = each((r) =>
    each((c) => at(r + 1, c + 1) * at(r + 2, c + 2) - at(r + 1, c + 2) * at(r + 2, c + 1)),
  );
  return each((row) => each((column) => cofactors[column][row] / dot(matrix[0], cofactors[0])));
}

function toXyz(space: SourceColorSpace): Matrix {
  const xyz = ([x, y]: readonly [number, number]): Triple => [x / y, 1, (1 - x - y) / y];
  const unscaled = each((row) => each((column) => xyz(SPACES[space].primaries[column])[row]));
  const scales = each((part) => dot(inverse(unscaled)[part], xyz(D65)));
  return each((row) => each((column) => unscaled[row][column] * scales[column]));
}

/** @internal From one space's linear light to another's, by rows. */
export function primariesBetween(from: SourceColorSpace, to: ColorSpace): number[] {
  if (SPACES[from].primaries === SPACES[to].primaries) return [1, 0, 0, 0, 1, 0, 0, 0, 1];
  const [there, back] = [toXyz(from), inverse(toXyz(to))];
  return each((row) => each((column) => dot(back[row], columnOf(there, column)))).flat();
}

const [M1, M2, C1, C2, C3] = [2610 / 16384, 2523 / 32, 107 / 128, 2413 / 128, 2392 / 128];
const PQ_PEAK = 10_000 / SDR_WHITE_NITS;

/** @internal */
export function fromPq(signal: number): number {
  const root = Math.min(signal, 1) ** (1 / M2);
  return PQ_PEAK * (Math.max(root - C1, 0) / (C2 - C3 * root)) ** (1 / M1);
}

/** @internal */
export function toPq(light: number): number {
  const root = Math.min(light / PQ_PEAK, 1) ** M1;
  return ((C1 + C2 * root) / (1 + C3 * root)) ** M2;
}

/** @internal To the light of the scene, from 0 to 1. */
export const fromHlg = (signal: number): number =>
  signal <= 0.5
    ? signal ** 2 / 3
    : (Math.exp((Math.min(signal, 1) - 0.55991073) / 0.17883277) + 0.28466892) / 12;

/** @internal What the scene's light is multiplied by for the display, by BT.2100's system gamma of 1.2. */
export const hlgGain = (luminance: number): number => (HLG_PEAK_NITS / SDR_WHITE_NITS) * luminance ** 0.2;

/** @internal It goes on past 1, as the web's extended sRGB does. */
export const fromSrgb = (signal: number): number =>
  signal <= 0.04045 ? signal / 12.92 : ((signal + 0.055) / 1.055) ** 2.4;

/** @internal */
export const toSrgb = (light: number): number =>
  light <= 0.0031308 ? light * 12.92 : 1.055 * Math.min(light, 1) ** (1 / 2.4) - 0.055;

/** @internal BT.2390's EETF. It leaves dark tones alone, and bends the rest so that `peak` becomes SDR white. */
export function toneMap(light: number, peak: number): number {
  const top = toPq(peak);
  const [signal, white] = [Math.min(toPq(light) / top, 1), toPq(1) / top];
  const knee = 1.5 * white - 0.5;
  if (signal <= knee) return light;
  const t = (signal - knee) / (1 - knee);
  const bent =
    (2 * t ** 3 - 3 * t ** 2 + 1) * knee +
    (t ** 3 - 2 * t ** 2 + t) * (1 - knee) +
    (3 * t ** 2 - 2 * t ** 3) * white;
  return fromPq(bent * top);
}
