// Gives a picture to one of the pipeline's two engines: the shader on a GPU, or the processor's vector code.
import type { Colour } from '../colour/choose';
import { conversionBetween } from '../colour/conversion';
import { FORMATS, shapesOf } from '../colour/formats';
import type { HdrMetadata } from '../colour/metadata';
import { tablesFor } from '../colour/tables';
import type { DeviceContext } from '../driver/context';
import type { NativeUpload } from '../native/addon';
import { call } from '../native/channel';
import { MOST_SHADER_RADIUS } from '../native/numbers';
import { VkFormat } from '../native/vulkan';
import { turned, type Size } from '../support/size';
import type { GpuImage } from './images';
import { blends, constantsOf, isCopy, type Picture } from './picture';
import { Pipelines } from './pipelines';
import { clip } from './placement';
import type { Upload } from './upload';

/** What a frame is drawn for. */
export interface PictureTarget {
  readonly id: number;
  readonly device: DeviceContext;
  readonly metadata: HdrMetadata | undefined;
}

/** The frame that is drawn on. */
export interface PictureFrame extends Size {
  readonly owner: PictureTarget;
  readonly slot: number;
  readonly colour: Colour;
}

/** The planes' parts that the crop needs, so that no more is copied, and the picture that they make. */
function trimmed({ picture, planes }: Upload): [Picture, NativeUpload['planes']] {
  const { crop, format } = picture;
  const [across, down] = FORMATS[format].subsampling ?? [1, 1];
  const [x, y] = [crop.x % across, crop.y % down];
  const skipped = shapesOf(format, { width: crop.x - x, height: crop.y - y });
  return [
    { ...picture, crop: { ...crop, x, y } },
    shapesOf(format, { width: x + crop.width, height: y + crop.height }).map(
      ({ width, height, texel, texelBytes }, index) => {
        const [{ offset, stride }, skip] = [planes[index]!, skipped[index]!];
        return {
          width,
          height,
          stride,
          offset: offset + skip.height * stride + skip.width * texelBytes,
          format: VkFormat[texel],
        };
      },
    ),
  ];
}

/** A software device takes several times as long over the shader as the vector code does. */
function suitsShader({ crop, rotation, into, format }: Picture, device: DeviceContext): boolean {
  const { width, height } = turned(crop, rotation);
  return (
    !device.isSoftware &&
    Math.max(width / into.width, height / into.height) <= MOST_SHADER_RADIUS &&
    FORMATS[format].planes.every((texel) => device.textureFormats.includes(VkFormat[texel]))
  );
}

/** Records an upload into a frame. */
export function sendUpload(frame: PictureFrame, upload: Upload): void {
  const { owner, slot, colour } = frame;
  const area = clip(upload.picture.into, frame);
  if (!area) return;
  const [picture, planes] = trimmed(upload);
  const conversion = conversionBetween(picture.colorSpace, colour.space, owner.metadata);
  // Ten bits leave too few for the alpha of what is yet to be blended.
  const format = blends(picture) && colour.depth === 10 ? 'rgba16float' : colour.format;
  const copies = isCopy(picture, format, conversion);
  const common = {
    pixels: upload.pixels,
    planes,
    area,
    constants: constantsOf(picture, colour, conversion, copies),
  };

  const pipelines = Pipelines.of(owner.device);
  const isPlainCopy = copies && picture.rotation === 0 && !blends(picture);
  if (!isPlainCopy && suitsShader(picture, owner.device) && pipelines.has('picture', colour.format)) {
    call('upload', owner.id, slot, { ...common, shader: pipelines.get('picture', colour.format) });
    return;
  }
  const shader = blends(picture) ? pipelines.get('overlay', colour.format) : undefined;
  call('upload', owner.id, slot, {
    ...common,
    shader,
    tables: tablesFor(conversion),
    format: VkFormat[format],
  });
}

/** Records a draw of an image that is on the device already, which only the device can read. */
export function sendImage(
  frame: PictureFrame,
  image: GpuImage,
  picture: Picture,
  ready: number | undefined,
): void {
  const { owner, slot, colour } = frame;
  const { crop, into } = picture;
  const area = clip(into, frame);
  if (!area) return;
  const conversion = conversionBetween(picture.colorSpace, colour.space, owner.metadata);
  const onlyMoves = picture.rotation === 0 && isCopy(picture, colour.format, conversion);
  const shader = !onlyMoves
    ? 'picture'
    : blends(picture) || picture.format !== colour.format
      ? 'overlay'
      : undefined;
  const constants = onlyMoves
    ? Int32Array.of(into.x - crop.x, into.y - crop.y)
    : constantsOf(picture, colour, conversion, false);
  call('drawImage', owner.id, slot, {
    image: image.origin.id,
    ready,
    area,
    corner: { x: crop.x + area.x - into.x, y: crop.y + area.y - into.y },
    blends: blends(picture),
    shader: shader && Pipelines.of(owner.device).get(shader, colour.format),
    constants: new Uint8Array(constants.buffer),
  });
}
