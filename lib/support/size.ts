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
