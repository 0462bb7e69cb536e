import type { ClaimDisplay } from '../display/outputs';
import type { Feature } from './features';
import type { Quirks } from './quirks';
import type { Sharing } from './sharing';

/** What the parts of a device, such as its swapchains and shaders, are told of it. */
export interface DeviceContext {
  readonly id: number;
  readonly name: string;
  readonly isSoftware: boolean;
  /** The VkFormats of planes that a shader can read. */
  readonly textureFormats: readonly number[];
  readonly apiVersion: number;
  readonly extensions: readonly string[];
  /** What the device does without, because its driver refused a swapchain with these. */
  readonly refused?: readonly Feature[];
  readonly required: readonly Feature[];
  readonly quirks: Quirks;
  readonly sharing: Sharing;
  /** Only a device that was opened for a direct display has it. */
  readonly claimDisplay?: ClaimDisplay;
  readonly limits: { readonly imageSize: number; readonly pushConstantBytes: number };
}
