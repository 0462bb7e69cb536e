export interface Size {
  width: number;
  height: number;
}

/** In pixels, from the top left. */
export interface Rect {
  x: number;
  y: number;
  width: number;
  height: number;
}

/** In degrees, clockwise. */
export type Rotation = 0 | 90 | 180 | 270;

/** @internal */
export const turned = ({ width, height }: Size, rotation: Rotation): Size =>
  rotation % 180 === 0 ? { width, height } : { width: height, height: width };
