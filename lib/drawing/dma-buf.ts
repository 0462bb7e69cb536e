// Checks all that a dma-buf claims, since drivers take it on trust.
import { fstatSync, type Stats } from 'node:fs';
import { shapesOf } from '../colour/formats';
import type { DeviceContext } from '../driver/context';
import { DMA_BUF_FORMATS, spellModifier, type DmaBufFormat } from '../driver/sharing';
import { VulkanError } from '../errors';
import type { NativeDmaBufPlane } from '../native/addon';
import { VkFormat } from '../native/vulkan';
import * as check from '../support/checks';
import type { Size } from '../support/size';

/** A picture in a dma-buf. Electron's `nativePixmap`, VAAPI, GStreamer, PipeWire and EGL all give these numbers. */
export interface DmaBuf {
  /** In pixels. */
  width: number;
  /** In pixels. */
  height: number;
  /** DRM's `ABGR8888` is `'rgba8'`, and its `ARGB8888` and `XRGB8888` are `'bgra8'`. */
  format: DmaBufFormat;
  /** One of {@link Device.modifiers}. 0 is linear. A string is in decimal, or starts with `0x`. */
  modifier: bigint | string;
  /** The descriptors are duplicated during the call, and stay yours. */
  planes: readonly { fd: number; offset: number; stride: number }[];
}

const MOST = 2 ** 31 - 1;
const LINEAR = 0n;

/** @internal */
export function checkDescriptor(value: unknown, name: string): { fd: number; file: Stats } {
  const fd = check.integer(value, name, 0, MOST);
  try {
    return { fd, file: fstatSync(fd) };
  } catch {
    throw check.typeError('an open file descriptor', name, fd);
  }
}

function checkModifier(value: unknown): bigint {
  return check.uint64(
    typeof value === 'string' && /^(\d+|0x[\da-f]+)$/i.test(value) ? BigInt(value) : value,
    'modifier',
    0n,
  );
}

/** Producers' planes have more fields, such as a size. */
function checkPlane(
  value: unknown,
  index: number,
): { fd: number; file: Stats; offset: number; stride: number } {
  const name = `planes[${index}]`;
  if (typeof value !== 'object' || value === null)
    throw check.typeError('{ fd, offset, stride }', name, value);
  const { fd, offset, stride } = value as Record<string, unknown>;
  return {
    ...checkDescriptor(fd, `${name}.fd`),
    offset: check.integer(offset, `${name}.offset`, 0, MOST),
    stride: check.integer(stride, `${name}.stride`, 1, MOST),
  };
}

/** @internal */
export function checkDmaBuf(
  value: unknown,
  { sharing, name: device }: DeviceContext,
): Size & { format: DmaBufFormat; planes: NativeDmaBufPlane[] } {
  const given = check.options(value, 'the dma-buf', ['width', 'height', 'format', 'modifier', 'planes']);
  const format = check.oneOf(given.format, 'format', DMA_BUF_FORMATS);
  const modifier = checkModifier(given.modifier);
  const layouts = sharing.layoutsOf(format);
  const layout = layouts.find((each) => each.modifier === modifier);
  if (!layout) {
    const others = layouts.map((each) => spellModifier(each.modifier)).join(', ') || 'none';
    const reason =
      sharing.whyNoDmaBufs ??
      `${device} lacks the modifier ${spellModifier(modifier)} for ${format}. It has ${others}`;
    throw new VulkanError(
      'ERR_VK_UNSUPPORTED',
      `The dma-buf cannot be imported: ${reason}. upload() works everywhere.`,
    );
  }
  const size = {
    width: check.integer(given.width, 'width', 1, layout.width),
    height: check.integer(given.height, 'height', 1, layout.height),
  };
  const shapes = shapesOf(format, size);
  const count = shapes.length * layout.planes;
  if (!Array.isArray(given.planes) || given.planes.length !== count)
    throw check.typeError(`an array of ${count}`, 'planes', given.planes);
  const all = Array.from(given.planes, checkPlane);

  const planes = shapes.map(({ width, height, texel, texelBytes }, index) => {
    const { fd, file, offset, stride } = all[index]!;
    const name = `planes[${index}]`;
    check.integer(stride, `${name}.stride`, width * texelBytes, MOST);
    for (const [field, bytes] of Object.entries({ offset, stride }))
      if (bytes % texelBytes !== 0)
        throw check.rangeError(`a multiple of ${texelBytes}`, `${name}.${field}`, bytes);
    const end = offset + stride * (height - 1) + (modifier === LINEAR ? width * texelBytes : stride);
    if (end > file.size)
      throw new RangeError(
        `Expected ${name} to lie within its dma-buf of ${file.size} bytes, but it ends at ${end}`,
      );
    // A modifier's planes of its own follow those of the format.
    const extras = all.slice(shapes.length);
    if (extras.some((extra) => extra.file.ino !== file.ino || extra.offset >= file.size))
      throw new RangeError(
        `Expected the planes of modifier ${spellModifier(modifier)} to lie within one dma-buf`,
      );
    return {
      fd,
      fileSize: file.size,
      width,
      height,
      format: VkFormat[texel],
      modifier,
      layouts: [{ offset, stride }, ...extras],
    };
  });
  return { ...size, format, planes };
}
