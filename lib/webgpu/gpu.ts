import { VulkanError } from '../errors';
import * as check from '../support/checks';
import { system } from '../system';
import { completeDawn } from './dawn';
import { importPeer } from './peers';
import { withTap } from './tap';
import { whyNoTap } from './transport';

export interface WebGpu {
  gpu: GPU;
  /** The classes and constants that a browser has as globals, where the runtime has not. */
  globals: object;
}

interface Dawn {
  create: (options: string[]) => GPU;
  globals: object;
}

// Dawn crashes if its instance is collected while anything made from it lives.
const kept = new Map<GPU, WebGpu>();
let shared: GPU | undefined;
let dawnsGlobals: object = {};

const importDawn = (): Promise<Dawn> => importPeer('webgpu', 'A WebGPU canvas');

export function checkGpu(value: unknown): GPU {
  if (typeof (value as Partial<GPU> | null)?.requestAdapter === 'function') return value as GPU;
  throw check.typeError('an object like navigator.gpu', 'gpu', value);
}

/** The one that is given, else the runtime's, else Dawn's. It has an adapter. */
export async function findWebGpu(given: GPU | undefined): Promise<WebGpu> {
  const known = given ?? (globalThis as { navigator?: { gpu?: GPU } }).navigator?.gpu;
  // It may be that of an earlier page, whose globals are about to go.
  if (known && kept.has(known)) return kept.get(known)!;
  let dawn: Dawn | undefined;
  if (!known) dawn = await importDawn();
  else if (!('GPUBufferUsage' in globalThis)) dawn = await importDawn().catch(() => undefined);
  dawnsGlobals = dawn?.globals ?? dawnsGlobals;
  const gpu = known ?? (shared ??= dawn!.create([]));
  if (!kept.has(gpu)) {
    // WebGPU makes its Vulkan instance for the first request.
    const ask = (): Promise<GPUAdapter | null> =>
      gpu.requestAdapter({ featureLevel: 'compatibility' } as GPURequestAdapterOptions);
    const adapter = await (whyNoTap() ? ask() : withTap(ask));
    if (!adapter) throw new VulkanError('ERR_VK_NO_DEVICE', `WebGPU has no adapter. ${system.advice.webgpu}`);
    completeDawn(gpu, adapter, dawn?.globals ?? globalThis);
    kept.set(gpu, { gpu, globals: dawnsGlobals });
  }
  return kept.get(gpu)!;
}
