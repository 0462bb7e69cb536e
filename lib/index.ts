/**
 * Put frames on a screen from Node, and know when they got there.
 *
 * @packageDocumentation
 */
/// <reference types="node" preserve="true" />
/// <reference lib="esnext.disposable" preserve="true" />

export { listDevices, openDevice } from './device/open';
export { VulkanError, type ErrorCode } from './errors';
export { limits } from './limits';
export { listMonitors, type Monitor } from './window/monitors';
export { openWindow, type Window, type WindowEvents, type WindowOptions } from './window/window';

export type { BarrierEvent } from './barrier/events';
export type { BarrierOptions } from './barrier/options';
export type { Device, DeviceEvents, DeviceHandles } from './device/device';
export type { Feature } from './device/features';
export type { ValidationMessage } from './device/inbox';
export type { DeviceInfo, DeviceType } from './device/info';
export type { DeviceOptions } from './device/options';
export type { Shader } from './device/shader';
export type { Resource } from './support/resource';
export type { WaitOptions } from './support/waiters';
export type { Frame, FrameHandles, PresentOptions } from './swapchain/frame';
export type { Fallback, Mechanisms } from './swapchain/mechanisms';
export type { PixelFormat, PresentMode, SwapchainChanges, SwapchainOptions } from './swapchain/options';
export type {
  Pixels,
  Presentation,
  PresentResult,
  PresentTimes,
  QueuedResult,
  TimeSource,
} from './swapchain/presentation';
export type { Swapchain, SwapchainEvents } from './swapchain/swapchain';
export type { ImageLike, UploadLayout } from './swapchain/upload';
export type { DisplayOptions, Platform } from './window/platform';
export type { SurfaceKind } from './window/site';
export type { Target } from './window/target';
