// Whether the processor or the device scales and converts an upload.
import type { Colour } from '../colour/choose';
import { conversionBetween } from '../colour/conversion';
import { isDeep } from '../colour/formats';
import type { HdrMetadata } from '../colour/metadata';
import { tablesFor } from '../colour/tables';
import type { DeviceContext } from '../driver/context';
import { hasCode, messageOf } from '../errors';
import type { NativeUpload } from '../native/addon';
import { call, request } from '../native/channel';
import { ENCODINGS, Route } from '../native/numbers';
import { VkFilter } from '../native/vulkan';
import { YUV_COMP } from '../shaders.generated';
import { warn } from '../support/text';
import { Pipelines } from './pipelines';
import type { UploadPlan } from './upload';
import { coefficientsOf, weightsOf } from './yuv';

// Within the smallest storage buffer that a device may have, 128 MiB: of YUV in bytes, and of anything.
const MOST_SHADER_PIXELS = { bytes: 8192 * 8192, any: 4096 * 4096 };
const NO_MATRIX = new Int16Array();
const NO_WEIGHTS = [0, 0, 0, 0, 0, 0, 0];
const compiled = new WeakMap<DeviceContext, Map<string, number>>();

/** What a frame is drawn for. */
export interface UploadTarget {
  readonly id: number;
  readonly device: DeviceContext;
  readonly metadata: HdrMetadata | undefined;
}

/** What `compile` gave, or 0 until then. The first frame starts it, and meanwhile the processor converts. */
function whenCompiled(device: DeviceContext, name: string, compile: () => Promise<number>): number {
  if (!compiled.has(device)) compiled.set(device, new Map());
  const known = compiled.get(device)!;
  if (known.has(name)) return known.get(name)!;
  known.set(name, 0);
  compile().then(
    (id) => known.set(name, id),
    (error: unknown) => {
      if (hasCode(error, 'ERR_VK_CLOSED', 'ERR_VK_DEVICE_LOST')) return;
      warn('FALLBACK', `${messageOf(error)} As a fallback, the processor converts ${name} frames.`);
    },
  );
  return 0;
}

function routeOf(device: DeviceContext, { yuv, width, height }: UploadPlan): Route {
  if (device.isSoftware) return Route.Processor;
  const compile = (): Promise<number> => request('openYuvShader', device.id, YUV_COMP).then(() => 1);
  return yuv && width * height <= MOST_SHADER_PIXELS.bytes && whenCompiled(device, 'YUV', compile)
    ? Route.Shader
    : Route.Blit;
}

const nativeUploadOf = ({ width, height, pixels, planes, to, filter }: UploadPlan): NativeUpload => ({
  width,
  height,
  pixels,
  planes: new Float64Array(planes.flatMap(({ offset, stride }) => [offset, stride])),
  to,
  filter: VkFilter[filter],
});

/** Records an upload into a swapchain's frame. */
export function sendUpload(target: UploadTarget, slot: number, colour: Colour, plan: UploadPlan): void {
  const inBytes = colour.depth === 8 && !isDeep(plan.format) && plan.colorSpace === colour.space;
  (inBytes ? sendBytes : sendInColour)(target, slot, colour, plan);
}

function sendInColour(
  { id, device, metadata }: UploadTarget,
  slot: number,
  { space, format }: Colour,
  plan: UploadPlan,
): void {
  const { width, height, yuv, to: area } = plan;
  const { primaries, from, to, peak } = conversionBetween(plan.colorSpace, space, metadata);
  const weights = yuv
    ? weightsOf(yuv, isDeep(plan.format) ? 10 : 8, plan.format === 'p010' ? 64 : 1)
    : NO_WEIGHTS;
  const isCopy =
    plan.format === format && plan.colorSpace === space && area.width === width && area.height === height;
  const byDevice = !device.isSoftware && !isCopy && width * height <= MOST_SHADER_PIXELS.any;
  const shader = byDevice
    ? whenCompiled(device, format, () => Pipelines.of(device).own('convert', format))
    : 0;
  call('uploadInColour', id, slot, {
    ...nativeUploadOf(plan),
    encoding: ENCODINGS.indexOf(plan.format),
    conversion: Float32Array.of(...weights, ...primaries, from, to, peak),
    shader,
    tables: shader ? [] : tablesFor(from, peak, to),
  });
}

function sendBytes({ id, device }: UploadTarget, slot: number, { format }: Colour, plan: UploadPlan): void {
  const { yuv } = plan;
  const route = routeOf(device, plan);
  const matrix = yuv ? coefficientsOf(yuv, route !== Route.Shader && format === 'bgra8') : NO_MATRIX;
  const swap = plan.format !== format;
  call('upload', id, slot, { ...nativeUploadOf(plan), matrix, swap, route });
}
