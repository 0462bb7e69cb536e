// Whether the processor or the device scales and converts an upload.
import type { DeviceContext } from '../driver/context';
import { hasCode, messageOf } from '../errors';
import { call, request } from '../native/channel';
import { VkFilter } from '../native/vulkan';
import { YUV_COMP } from '../shaders.generated';
import type { PixelFormat } from './planes';
import type { UploadPlan } from './upload';
import { coefficientsOf } from './yuv';

enum Route {
  /** Vector code does it all. A software device takes several times as long over a blit or a shader. */
  Processor,
  /** Vector code converts, and the device scales. */
  Blit,
  /** The device does it all, so that under half of the bytes cross its bus. */
  Shader,
}

// Within the smallest storage buffer that a device may have, 128 MiB.
const MOST_SHADER_PIXELS = 8192 * 8192;
const NO_MATRIX = new Int16Array();
const hasYuvShader = new WeakMap<DeviceContext, boolean>();

/** The first YUV frame starts the compiling. Until that ends, vector code gives the same bytes. */
function canConvert(device: DeviceContext): boolean {
  const known = hasYuvShader.get(device);
  if (known !== undefined) return known;
  hasYuvShader.set(device, false);
  request('openYuvShader', device.id, YUV_COMP).then(
    () => hasYuvShader.set(device, true),
    (error: unknown) => {
      if (hasCode(error, 'ERR_VK_CLOSED', 'ERR_VK_DEVICE_LOST')) return;
      process.emitWarning(`${messageOf(error)} As a fallback, the processor converts YUV frames.`, {
        code: 'VKPRESENT_FALLBACK',
      });
    },
  );
  return false;
}

function routeOf(device: DeviceContext, { yuv, width, height }: UploadPlan): Route {
  if (device.isSoftware) return Route.Processor;
  return yuv && width * height <= MOST_SHADER_PIXELS && canConvert(device) ? Route.Shader : Route.Blit;
}

/** Records an upload into a swapchain's frame. */
export function sendUpload(
  { id, device, format }: { id: number; device: DeviceContext; format: PixelFormat },
  slot: number,
  plan: UploadPlan,
): void {
  const { width, height, pixels, planes, yuv, to, filter } = plan;
  const route = routeOf(device, plan);
  const places = new Float64Array(planes.flatMap(({ offset, stride }) => [offset, stride]));
  const matrix = yuv ? coefficientsOf(yuv, route !== Route.Shader && format === 'bgra8') : NO_MATRIX;
  const swap = plan.format !== format;
  call(
    'upload',
    id,
    slot,
    width,
    height,
    pixels,
    places,
    matrix,
    swap,
    to.x,
    to.y,
    to.width,
    to.height,
    VkFilter[filter],
    route,
  );
}
