import * as check from '../support/checks';
import { D65, SPACES, type ColorSpace } from './spaces';

/** What an HDR10 film says of itself, in nits. A level that is left out, or is 0, is not known. */
export interface HdrMetadata {
  /** Of the display that it was mastered on. */
  maxLuminance?: number;
  /** The black level of the display that it was mastered on. */
  minLuminance?: number;
  /** Of its brightest pixel. */
  maxContentLightLevel?: number;
  /** Of its brightest frame. */
  maxFrameAverageLightLevel?: number;
}

const LEVELS = ['maxLuminance', 'minLuminance', 'maxContentLightLevel', 'maxFrameAverageLightLevel'] as const;

/** @internal */
export function checkHdrMetadata(value: unknown): HdrMetadata {
  const given = check.options(value, 'hdrMetadata', LEVELS);
  const checked: HdrMetadata = {};
  for (const name of LEVELS)
    checked[name] = check.optional(given[name], check.number, `hdrMetadata.${name}`, 0, 10_000);
  const { minLuminance = 0, maxLuminance } = checked;
  if (maxLuminance && minLuminance >= maxLuminance)
    throw check.rangeError('less than maxLuminance', 'hdrMetadata.minLuminance', minLuminance);
  return checked;
}

/**
 * @internal As VkHdrMetadataEXT has them. Films often claim more light than their mastering display has, which
 * Wayland's protocol forbids, and for which Mesa would drop all the metadata. Weston ends a connection that
 * gives it a level of 0, so on Wayland a level that is not known is the most that it can be.
 */
export function packMetadata(space: ColorSpace, metadata: HdrMetadata, onWayland: boolean): Float32Array {
  const {
    maxLuminance = 0,
    minLuminance = 0,
    maxContentLightLevel = 0,
    maxFrameAverageLightLevel = 0,
  } = metadata;
  const known = (level: number, bound: number): number =>
    onWayland ? Math.max(Math.round(level || bound), Math.floor(minLuminance) + 2) : level;
  const most = known(Math.max(maxLuminance, maxContentLightLevel, maxFrameAverageLightLevel), 10_000);
  const brightest = known(maxContentLightLevel, most);
  const average = known(Math.min(maxFrameAverageLightLevel, brightest || most), brightest);
  return Float32Array.of(
    ...SPACES[space].primaries.flat(),
    ...D65,
    most,
    minLuminance < most ? minLuminance : 0,
    brightest,
    average,
  );
}
