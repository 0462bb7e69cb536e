import { Curve } from '../native/numbers';
import type { HdrMetadata } from './metadata';
import {
  HLG_PEAK_NITS,
  primariesBetween,
  SDR_WHITE_NITS,
  SPACES,
  type ColorSpace,
  type SourceColorSpace,
} from './spaces';

// What most HDR10 films are mastered to.
const USUAL_PEAK_NITS = 1000;

/** What takes a picture from one space to another. */
export interface Conversion {
  primaries: number[];
  from: Curve;
  to: Curve;
  /** What becomes SDR white, with that as 1. It is 0 where nothing is tone-mapped. */
  peak: number;
}

export function conversionBetween(
  from: SourceColorSpace,
  to: ColorSpace,
  metadata: HdrMetadata | undefined,
): Conversion {
  const primaries = primariesBetween(from, to);
  if (from === to) return { primaries, from: Curve.Unchanged, to: Curve.Unchanged, peak: 0 };
  // Files have 0 for a level that is not known.
  const given = [metadata?.maxContentLightLevel, metadata?.maxLuminance].find(Boolean) ?? USUAL_PEAK_NITS;
  const nits = from === 'rec2100-hlg' ? HLG_PEAK_NITS : given;
  const toneMapped = SPACES[from].isHdr && !SPACES[to].isHdr && nits > SDR_WHITE_NITS;
  return {
    primaries,
    from: SPACES[from].curve,
    to: SPACES[to].curve,
    peak: toneMapped ? nits / SDR_WHITE_NITS : 0,
  };
}
