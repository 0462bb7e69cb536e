import type { Feature } from './features';
import type { Quirks } from './quirks';

/** What the parts of a device, such as its swapchains and shaders, are told of it. */
export interface DeviceContext {
  readonly id: number;
  readonly name: string;
  readonly isSoftware: boolean;
  readonly apiVersion: number;
  readonly extensions: readonly string[];
  readonly required: readonly Feature[];
  readonly quirks: Quirks;
  readonly limits: { readonly imageSize: number; readonly pushConstantBytes: number };
}
