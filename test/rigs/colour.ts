// BT.2100's arithmetic, written apart from the library's, and ffmpeg's.
import { host } from './host.mjs';

const [m1, m2, c1, c2, c3] = [0.1593017578125, 78.84375, 0.8359375, 18.8515625, 18.6875];
export const pq = (nits) => ((c1 + c2 * (nits / 1e4) ** m1) / (1 + c3 * (nits / 1e4) ** m1)) ** m2;
const nitsOf = (signal) => 1e4 * ((signal ** (1 / m2) - c1) / (c2 - c3 * signal ** (1 / m2))) ** (1 / m1);

/** BT.2390's curve, in nits, for displays whose black is 0. */
export function eetf(nits, sourcePeak, targetPeak) {
  const [e1, maxLum] = [Math.min(nits, sourcePeak), targetPeak].map((level) => pq(level) / pq(sourcePeak));
  const ks = 1.5 * maxLum - 0.5;
  // The spline, with its coefficients gathered.
  return e1 < ks ? nits : nitsOf(pq(sourcePeak) * (maxLum - (maxLum - ks) * ((1 - e1) / (1 - ks)) ** 3));
}

export const srgbToLight = (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);

// prettier-ignore
const TO_BT2020 = {
  bt709: [[0.6274, 0.3293, 0.0433], [0.0691, 0.9195, 0.0114], [0.0164, 0.088, 0.8956]],
  p3: [[0.7538, 0.1986, 0.0476], [0.0457, 0.9418, 0.0125], [-0.0012, 0.0176, 0.9836]],
};

/** The PQ signal, from 0 to 1, for a colour of some space. */
export function signalOf(space, rgb) {
  if (space === 'rec2100-pq') return rgb;
  const light = space === 'srgb-linear' ? rgb : rgb.map(srgbToLight);
  return TO_BT2020[space === 'display-p3' ? 'p3' : 'bt709'].map((row) =>
    pq(
      203 *
        Math.max(
          0,
          row.reduce((sum, weight, at) => sum + weight * light[at], 0),
        ),
    ),
  );
}

/** The 10-bit Y, U and V of HLG for sRGB's bytes, with white at 203 of 1,000 nits. */
export function hlgOf(rgb) {
  const dot = (row, parts) => row.reduce((sum, weight, at) => sum + weight * parts[at], 0);
  const LUMA = [0.2627, 0.678, 0.0593];
  const light = TO_BT2020.bt709.map(
    (row) =>
      0.203 *
      dot(
        row,
        rgb.map((byte) => srgbToLight(byte / 255)),
      ),
  );
  const [r, g, b] = light
    .map((part) => part * dot(LUMA, light) ** (-0.2 / 1.2))
    .map((scene) =>
      scene <= 1 / 12 ? Math.sqrt(3 * scene) : 0.17883277 * Math.log(12 * scene - 0.28466892) + 0.55991073,
    );
  const y = dot(LUMA, [r, g, b]);
  return [64 + 876 * y, 512 + (896 * (b - y)) / 1.8814, 512 + (896 * (r - y)) / 1.4746].map(Math.round);
}

/** Runs raw video through ffmpeg. */
export const ffmpeg = (data, size, from, to, ...filters) =>
  host.run(
    'ffmpeg',
    [
      '-v',
      'error',
      '-f',
      'rawvideo',
      '-s',
      size,
      '-pix_fmt',
      from,
      '-i',
      '-',
      ...filters.flatMap((filter) => ['-vf', filter]),
      '-pix_fmt',
      to,
      '-f',
      'rawvideo',
      '-',
    ],
    Buffer.from(data.buffer, data.byteOffset, data.byteLength),
  );

export const largestGap = (actual, expected) =>
  expected.reduce((most, value, at) => Math.max(most, Math.abs(actual[at] - value)), 0);
export const rgbOf = ({ data }) => data.filter((_, at) => at % 4 !== 3);
