export interface Size {
  width: number;
  height: number;
}

/** In pixels, from the top left. */
export interface Rect {
  /** Its left edge. */
  x: number;
  /** Its top edge. */
  y: number;
  /** Its extent rightwards. */
  width: number;
  /** Its extent downwards. */
  height: number;
}

/** In degrees, clockwise. */
export type Rotation = 0 | 90 | 180 | 270;

/** @internal */
export const turned = ({ width, height }: Size, rotation: Rotation): Size =>
  rotation % 180 === 0 ? { width, height } : { width: height, height: width };
