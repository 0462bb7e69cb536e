import * as check from '../support/checks';
import { turned, type Rect, type Rotation, type Size } from '../support/size';

/** Which part of a picture goes where in the frame, and how. */
export interface Placement {
  /** The part of the picture to draw. Nothing outside it is read. Default: all of it. */
  crop?: Rect;
  /** Clockwise, after the crop. Default: 0. */
  rotation?: Rotation;
  /** The part of the frame to draw on, which the frame clips. The rest is untouched. Default: all of it. */
  into?: Rect;
  /** For another size than `into`'s: `'fill'` stretches, and is the default; `'contain'` keeps the shape, centred. */
  fit?: 'fill' | 'contain';
  /** `'linear'`, the default, interpolates, and averages when it shrinks. `'nearest'` keeps hard pixels, in chroma too. */
  filter?: 'linear' | 'nearest';
  /** How the picture's alpha covers what is there, on encoded values as in a browser. `'none'`, the default, replaces it. */
  blend?: 'none' | 'straight' | 'premultiplied';
}

/** @internal `into` is what the crop covers, once it has been fitted. */
export type Placed = Required<Omit<Placement, 'fit'>>;

/** @internal */
export const PLACEMENT_OPTIONS = ['crop', 'rotation', 'into', 'fit', 'filter', 'blend'] as const;

// With the largest picture, the shader's positions then fit in 32 bits.
const FARTHEST = 65_536;

/** Any object with the four fields will do, such as a DOMRect. */
function checkRect(value: unknown, name: string, within?: Size): Rect {
  if (typeof value !== 'object' || value === null)
    throw check.typeError('{ x, y, width, height }', name, value);
  const given = value as Record<keyof Rect, unknown>;
  const along = (offset: 'x' | 'y', size: 'width' | 'height'): [number, number] => {
    const room = within?.[size];
    const from = check.integer(
      given[offset],
      `${name}.${offset}`,
      room ? 0 : -FARTHEST,
      room ? room - 1 : FARTHEST,
    );
    return [from, check.integer(given[size], `${name}.${size}`, 1, room ? room - from : FARTHEST)];
  };
  const [[x, width], [y, height]] = [along('x', 'width'), along('y', 'height')];
  return { x, y, width, height };
}

function contain(source: Size, room: Rect): Rect {
  const scale = Math.min(room.width / source.width, room.height / source.height);
  const width = Math.max(1, Math.round(source.width * scale));
  const height = Math.max(1, Math.round(source.height * scale));
  return {
    x: room.x + ((room.width - width) >> 1),
    y: room.y + ((room.height - height) >> 1),
    width,
    height,
  };
}

const allOf = ({ width, height }: Size): Rect => ({ x: 0, y: 0, width, height });

/** @internal */
export function checkPlacement(
  given: Partial<Record<keyof Placement, unknown>>,
  source: Size,
  frame: Size,
): Placed {
  const crop = check.optional(given.crop, checkRect, 'crop', source) ?? allOf(source);
  const rotation = check.rotation(given.rotation ?? 0, 'rotation');
  const room = check.optional(given.into, checkRect, 'into') ?? allOf(frame);
  const fit = check.oneOf(given.fit ?? 'fill', 'fit', ['fill', 'contain']);
  return {
    crop,
    rotation,
    into: fit === 'contain' ? contain(turned(crop, rotation), room) : room,
    filter: check.oneOf(given.filter ?? 'linear', 'filter', ['linear', 'nearest']),
    blend: check.oneOf(given.blend ?? 'none', 'blend', ['none', 'straight', 'premultiplied']),
  };
}

/** @internal The part of a rectangle that the frame has, if any. */
export function clip(rect: Rect, frame: Size): Rect | undefined {
  const [x, y] = [Math.max(rect.x, 0), Math.max(rect.y, 0)];
  const width = Math.min(rect.x + rect.width, frame.width) - x;
  const height = Math.min(rect.y + rect.height, frame.height) - y;
  return width > 0 && height > 0 ? { x, y, width, height } : undefined;
}
